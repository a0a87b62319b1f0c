"""Scenarios side by side."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import scenarios

run_page("scenarios", scenarios.draw)
