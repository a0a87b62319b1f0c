"""Tells visitors apart by a secret token in a cookie, which a shared link does not carry."""

import json
import threading
from pathlib import Path
from weakref import WeakValueDictionary

import streamlit as st

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.study.owner import claim_for_owner, owner_tokens, remember_for_owner
from fuzzyhub.io.study.store import Store, is_token, new_token
from fuzzyhub.ui.launch import TICKET, redeem
from fuzzyhub.workspace.workspace import Tab, Workspace

COOKIE = "fuzzyhub_visitor"
_COOKIE_SCRIPT = Path(__file__).with_name("cookie.js").read_text(encoding="utf-8")

# A workspace stays in memory while a tab or a job holds it. After that it is read from the store again.
_open: WeakValueDictionary[Path, Workspace] = WeakValueDictionary()
_lock = threading.Lock()


def current_workspace() -> Workspace:
    if "workspace" not in st.session_state:
        store = Store(current_token())
        with _lock:
            workspace = _open.get(store.folder) or Workspace(store, lambda: st.session_state.setdefault("tab", Tab()))
            st.session_state["workspace"] = _open[store.folder] = workspace
    return st.session_state["workspace"]


def open_workspaces() -> list[Workspace]:
    with _lock:
        return list(_open.values())


def current_token() -> str:
    if "token" not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        token = sent if is_token(sent) else None
        if redeem(st.query_params.pop(TICKET, "")):
            token, st.session_state["token_is_chosen"] = claim_for_owner(token), True
        st.session_state["token"] = token or new_token()
    return st.session_state["token"]


def recover(key: str) -> None:
    """Make this browser the visitor whose recovery key this is."""
    token, previous = "".join(key.split()).lower(), current_token()
    if not is_token(token):
        raise InputError("This is not a recovery key. One has 64 characters, from 0 to 9 and a to f.")
    if token == previous:
        raise InputError("This is the key of the work that is open.")
    if not Store(token).holds_work():
        raise InputError("No work is stored here under this key.")
    if previous in owner_tokens():
        remember_for_owner(token)
    earlier = [previous, *st.session_state.get("earlier_tokens", ())]
    forget_session()
    del st.session_state["workspace"]
    st.session_state.update(token=token, token_is_chosen=True, earlier_tokens=earlier)


def other_tokens() -> list[str]:
    """Those with work that are known to be this visitor's too: left in this tab, or their own computer's."""
    token, owned = current_token(), owner_tokens()
    known = dict.fromkeys([*st.session_state.get("earlier_tokens", ()), *(owned if token in owned else ())])
    return [other for other in known if other != token and Store(other).holds_work()]


def forget_session() -> None:
    """Drop what this tab holds besides the workspace, such as uploaded files and drawn maps."""
    serials = st.session_state.get("widget_serials", {})
    for key in set(st.session_state) - {"token", "workspace", "runs"}:
        del st.session_state[key]
    # Under its old key, a widget would get its old value back from the browser.
    st.session_state["widget_serials"] = {name: serial + 1 for name, serial in serials.items()}


def set_cookie() -> None:
    """Each visit renews it."""
    arguments = json.dumps([COOKIE, current_token(), "token_is_chosen" in st.session_state])
    st.html(f"<script>({_COOKIE_SCRIPT})(...{arguments});</script>", unsafe_allow_javascript=True)
