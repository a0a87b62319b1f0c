"""Tells visitors apart by a secret token in a cookie, which a shared link does not carry."""

import threading
from pathlib import Path
from weakref import WeakValueDictionary

import streamlit as st

from fuzzyhub.io.study.store import Store, is_token, new_token
from fuzzyhub.ui.workspace import Tab, Workspace

COOKIE = "fuzzyhub_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600  # The longest that browsers allow. Each visit renews it.

# A workspace stays in memory while a tab or a job holds it. After that it is read from the store again.
_open: WeakValueDictionary[Path, Workspace] = WeakValueDictionary()
_lock = threading.Lock()


def current_workspace() -> Workspace:
    if "workspace" not in st.session_state:
        store = Store(_token())
        with _lock:
            workspace = _open.get(store.folder) or Workspace(store, lambda: st.session_state.setdefault("tab", Tab()))
            st.session_state["workspace"] = _open[store.folder] = workspace
    return st.session_state["workspace"]


def forget_session() -> None:
    """Drop what this tab holds besides the workspace, such as uploaded files and drawn maps."""
    for key in set(st.session_state) - {"token", "workspace", "runs"}:
        del st.session_state[key]


def set_cookie() -> None:
    """Streamlit can read cookies but not write them, so the page does."""
    cookie = f"{COOKIE}={_token()}; Max-Age={_COOKIE_SECONDS}; Path=/; SameSite=Strict"
    secure = "(location.protocol === 'https:' ? '; Secure' : '')"
    st.html(f"<script>document.cookie = '{cookie}' + {secure};</script>", unsafe_allow_javascript=True)


def _token() -> str:
    if "token" not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        st.session_state["token"] = sent if is_token(sent) else new_token()
    return st.session_state["token"]
