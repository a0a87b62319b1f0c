"""The way back to one's work when the browser has lost its cookie, or from another browser."""

import time

import streamlit as st

from fuzzyhub.io.study.store import Store
from fuzzyhub.resources import APP_SCRIPT
from fuzzyhub.ui import show, visitor


def draw() -> None:
    with st.popover("Recovery key", type="tertiary", icon=":material/key:"), st.container(width=440, gap="xsmall"):
        show.say("Keep this key, and keep it secret. It opens your work in any browser, even if this one forgets you.")
        st.code(visitor.current_token(), language=None, wrap_lines=True)
        with (
            st.form("recovery", border=False, clear_on_submit=True),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            about = "This browser then leaves its present work, which stays stored under the key above."
            key = st.text_input("Open the work of another key", autocomplete="off", help=about)
            is_sent = st.form_submit_button("Open that work")
        if is_sent:
            _recover(key)
        for position, token in enumerate(visitor.other_tokens()):
            day = time.strftime("%d %b %Y", time.localtime(Store(token).last_saved()))
            if st.button(f"Open your other work, last saved on {day}", key=f"other_work_{position}"):
                _recover(token)


def _recover(key: str) -> None:
    if show.attempt(lambda: visitor.recover(key)):
        st.switch_page(APP_SCRIPT.name)
