"""The map and its tables, against today's network."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import network

run_page("network", network.draw)
