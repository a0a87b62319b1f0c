"""The dashboard's first page. Start it with `fuzzyhub app` or `streamlit run app.py`."""

from fuzzyhub.ui.shell import run_page
from fuzzyhub.ui.views import overview

run_page("overview", overview.draw)
