"""The goal, and the level that meets it best."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import decision

run_page("decision", decision.draw)
