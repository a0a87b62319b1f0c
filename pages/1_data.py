"""Files, samples and studies."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import data

run_page("data", data.draw)
