"""Starts the dashboard's server, and opens its owner's browser."""

import secrets
import threading
import time

from streamlit import cli_util, config, runtime
from streamlit.web import cli
from streamlit.web.server import server_util

from fuzzyhub.resources import APP_SCRIPT

TICKET = "ticket"
_tickets: set[str] = set()


def serve(port: int, open_browser: bool) -> None:
    """Run until interrupted. The other options come from the `.streamlit` folder beside the script."""
    if open_browser:
        threading.Thread(target=_open_browser, daemon=True).start()
    cli.main(["run", str(APP_SCRIPT), f"--server.port={port}", "--server.headless=true"], prog_name="streamlit")


def redeem(ticket: str) -> bool:
    """Whether this is the browser that we opened. A ticket works once, so the browser's history holds no key."""
    try:
        _tickets.remove(ticket)
    except KeyError:
        return False
    return True


def _open_browser() -> None:
    # The runtime starts only once the port is ours.
    while not runtime.exists() or runtime.get_instance().state == runtime.RuntimeState.INITIAL:
        time.sleep(0.1)
    _tickets.add(ticket := secrets.token_urlsafe())
    host = server_util.get_display_address(config.get_option("server.address") or "localhost")
    cli_util.open_browser(f"{server_util.get_url(host)}/?{TICKET}={ticket}")
