"""Starts the dashboard's server."""

from streamlit.web import cli

from fuzzyhub.resources import APP_SCRIPT


def serve(port: int, open_browser: bool) -> None:
    """Run until interrupted. The other options come from the `.streamlit` folder beside the script."""
    options = [f"--server.port={port}", f"--server.headless={not open_browser}"]
    cli.main(["run", str(APP_SCRIPT), *options], prog_name="streamlit")
