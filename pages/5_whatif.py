"""Alternatives, sweeps and the stress test."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import whatif

run_page("whatif", whatif.draw)
