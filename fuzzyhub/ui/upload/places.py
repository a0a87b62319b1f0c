"""The gazetteer's matches, and the planner's corrections."""

import pandas as pd
import streamlit as st

from fuzzyhub.io.reading.places.placing import Match, stated_place
from fuzzyhub.ui.upload import state


def place_controls(matches: list[Match]) -> None:
    if not any(match.place for match in matches):
        return
    with st.expander("Check the places found by name or postcode"):
        # Those that need a look come first.
        matches = sorted(matches, key=lambda match: (bool(match.place), not match.in_doubt, not match.rivals))
        frame = pd.DataFrame(
            {
                "Site": match.site,
                "Placed at": match.place.label if match.place else "Not found",
                "Latitude": match.place and match.place.lat,
                "Longitude": match.place and match.place.lon,
                "Could also be": "; ".join(rival.label for rival in match.rivals),
            }
            for match in matches
        )
        st.dataframe(frame, hide_index=True, height=min(250, 38 + 35 * len(frame)), placeholder="")
        with (
            st.form("upload_correction", border=False, clear_on_submit=True),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.selectbox("Site", [match.site for match in matches], key="upload_site")
            st.text_input("Is really at", key="upload_where", placeholder="Portland, ME  or  43.66, -70.26")
            st.form_submit_button("Move it", key="upload_move", on_click=_submit)
        st.caption("Places are from GeoNames (CC BY 4.0), and airport codes from airportsdata.")


def correct_place(site: str, where: str) -> None:
    """Keep a correction, if it names a place that can be found."""
    with state.complaining():
        stated_place(site, where)
        state.set_option("places", where, key=site)


def _submit() -> None:
    if where := st.session_state["upload_where"].strip():
        correct_place(st.session_state["upload_site"], where)
