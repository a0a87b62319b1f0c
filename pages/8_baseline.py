"""The model against what was paid."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import baseline

run_page("baseline", baseline.draw)
