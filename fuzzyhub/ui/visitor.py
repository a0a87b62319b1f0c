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
from fuzzyhub.ui.tab import Visit, start_afresh, this_tab
from fuzzyhub.workspace.work import Work
from fuzzyhub.workspace.workspace import Workspace

COOKIE = "fuzzyhub_visitor"
# The tokens that this browser had before it opened another key's work.
_EARLIER_COOKIE = "fuzzyhub_earlier"
_MOST_EARLIER = 5
_COOKIE_SCRIPT = Path(__file__).with_name("cookie.js").read_text(encoding="utf-8")

# Work stays in memory while a tab or a job holds it. After that it is read from the store again.
_open: WeakValueDictionary[Path, Work] = WeakValueDictionary()
_lock = threading.Lock()


def current_workspace() -> Workspace:
    tab = this_tab()
    if tab.workspace is None:
        store = Store(current_token())
        with _lock:
            work = _open[store.folder] = _open.get(store.folder) or Work(store)
        tab.workspace = Workspace(work)
    return tab.workspace


def open_work() -> list[Work]:
    with _lock:
        return list(_open.values())


def current_token() -> str:
    return _visit().token


def recover(key: str) -> None:
    """Make this browser the visitor whose recovery key this is."""
    token, previous = "".join(key.split()).lower(), _visit()
    if not is_token(token):
        raise InputError("This is not a recovery key. One has 64 characters, from 0 to 9 and a to f.")
    if token == previous.token:
        raise InputError("This is the key of the work that is open.")
    if not Store(token).holds_work():
        raise InputError("No work is stored here under this key.")
    if previous.token in owner_tokens():
        remember_for_owner(token)
    earlier = tuple(dict.fromkeys([previous.token, *previous.earlier_tokens]))[:_MOST_EARLIER]
    tab = start_afresh()
    tab.visit, tab.workspace = Visit(token, is_chosen=True, earlier_tokens=earlier), None


def other_tokens() -> list[str]:
    """Those with work that are known to be this visitor's too: left in this browser, or their own computer's."""
    visit, owned = _visit(), owner_tokens()
    known = dict.fromkeys([*visit.earlier_tokens, *(owned if visit.token in owned else ())])
    return [other for other in known if other != visit.token and Store(other).holds_work()]


def set_cookie() -> None:
    """Each visit renews it."""
    visit = _visit()
    arguments = json.dumps([COOKIE, visit.token, visit.is_chosen, _EARLIER_COOKIE, ".".join(visit.earlier_tokens)])
    st.html(f"<script>({_COOKIE_SCRIPT})(...{arguments});</script>", unsafe_allow_javascript=True)


def _visit() -> Visit:
    tab = this_tab()
    if tab.visit is None:
        sent = st.context.cookies.get(COOKIE)
        token = sent if is_token(sent) else None
        is_owner = redeem(st.query_params.pop(TICKET, ""))
        earlier = tuple(filter(is_token, str(st.context.cookies.get(_EARLIER_COOKIE)).split(".")))
        tab.visit = Visit(claim_for_owner(token) if is_owner else token or new_token(), is_owner, earlier)
    return tab.visit
