"""What using the files will do to the present study, and the choice between the ways to use them."""

import streamlit as st

from fuzzyhub.ui import inputs, show
from fuzzyhub.workspace.proposals import Proposal, Way
from fuzzyhub.workspace.uploads import Upload

_WAYS: dict[Way, str] = {
    "replace": "Replace its flows",
    "extend": "Add these periods to its history",
    "sites": "Replace its list of sites",
    "new": "Start a new study",
}


def show_proposal(upload: Upload, proposed: Proposal | None) -> None:
    """Files that cannot be read as a new study may still renew the present one, so that choice stays."""
    ways: tuple[Way, ...] = proposed.ways if proposed else ("replace", "new") if upload.way == "new" else ("new",)
    way = proposed.way if proposed else "new"
    if ways == ("new",):
        return
    with st.container(border=True, gap="xsmall"):
        if len(ways) > 1:
            label, binding = "**These files fit your present study.**", inputs.bound("upload_way", way, upload.choose)
            st.radio(label, ways, ways.index(way), _WAYS.__getitem__, horizontal=True, **binding)
        else:
            st.markdown("**This list of sites is for your present study.** For another network, add its flows too.")
        if proposed and proposed.faults:
            show.faults(proposed.faults)
        elif proposed and way != "new":
            show.bullets(proposed.changes)
            show.note("Your scenarios and everything else stay as they are.")
