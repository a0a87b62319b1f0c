"""Where each site was placed, and the planner's corrections."""

import pandas as pd
import streamlit as st

from fuzzyhub.io.reading.places.placing import Match
from fuzzyhub.ui import inputs, show
from fuzzyhub.ui.upload import state
from fuzzyhub.workspace.uploads import Outcome

_FORM = "upload_correction"


def place_controls(outcome: Outcome) -> None:
    """Any site on the globe can be moved, also one whose file gives its coordinates."""
    # Those that need a look come first.
    matches = sorted(outcome.reading.matches, key=lambda one: (bool(one.place), not one.in_doubt, not one.rivals))
    are_looked_up = any(match.place for match in matches)
    on_the_globe = outcome.dataset.sites.ids if outcome.dataset and outcome.dataset.sites.geographic else ()
    if not (are_looked_up or on_the_globe):
        return
    with st.expander("Check or correct the places"):
        if are_looked_up:
            st.dataframe(_table(matches), hide_index=True, height=min(250, 38 + 35 * len(matches)), placeholder="")
        with st.form(_FORM, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox("Site", dict.fromkeys([*(match.site for match in matches), *on_the_globe]), key="upload_site")
            st.text_input("Is really at", key="upload_where", placeholder="Portland, ME  or  43.66, -70.26")
            st.form_submit_button("Move it", key="upload_move", on_click=inputs.action_beside(_FORM, _submit))
        show.refusal(_FORM)
        show.note(*(f"{site} is at {where}, as you said." for site, where in state.options().places.items()))
        if are_looked_up:
            st.caption("Places are from GeoNames (CC BY 4.0), and airport codes from airportsdata.")


def _table(matches: list[Match]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Site": match.site,
            "Placed at": match.place.label if match.place else "Not found",
            "Latitude": match.place and match.place.lat,
            "Longitude": match.place and match.place.lon,
            "Could also be": "; ".join(rival.label for rival in match.rivals),
        }
        for match in matches
    )


def _submit() -> None:
    """A refused place stays in its field, to be corrected."""
    if where := st.session_state["upload_where"].strip():
        state.upload().correct_place(st.session_state["upload_site"], where)
        st.session_state["upload_where"] = ""
