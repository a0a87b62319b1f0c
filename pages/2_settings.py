"""The network, the uncertainty and the rules."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import settings

run_page("settings", settings.draw)
