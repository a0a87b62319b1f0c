"""Reports, the study file and what is stored."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import report

run_page("report", report.draw)
