"""Buttons that make their file when they are clicked, from the work as it is then.

Streamlit's own download button hands over what the page held when it was drawn, without a field that is still being
typed in. So the click goes to a plain button, and the page then presses a hidden download button itself.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fuzzyhub.ui import show
from fuzzyhub.ui.tab import this_tab

_PRESS = """<script>{
  const press = (triesLeft) => {
    const button = document.querySelector(".st-key-%s button");
    if (button) button.click();
    else if (triesLeft) setTimeout(press, 50, triesLeft - 1);
  };
  press(200);
}</script>"""


def button(label: str, key: str, make: Callable[[], bytes], file_name: str, media_type: str, **options: Any) -> None:
    def hand_over() -> None:
        with st.spinner("Making the file…"):
            data = make()
        hidden = f"handed_{key}_{this_tab().drawing.count}"
        with st.container(key=f"handing_{key}"):
            st.download_button("Save", data, file_name, media_type, key=hidden, on_click="ignore")
            st.html(_PRESS % hidden, unsafe_allow_javascript=True)

    if st.button(label, key=key, icon=":material/download:", **options) and not options.get("disabled"):
        show.attempt(hand_over)
