"""Turns any error into words for the planner, so that none takes a page down."""

import logging
from collections.abc import Callable

from fuzzyhub.core.base.errors import InputError

_FAILED = (
    "This failed through a fault in FuzzyHub. Your work and your files are kept. The server's log has the details."
)

_log = logging.getLogger(__name__)


def faults_of(action: Callable[[], object]) -> tuple[str, ...]:
    """Run an action. There are no faults if it went well. Streamlit's own signals are no `Exception`, and pass."""
    try:
        action()
    except InputError as error:
        return error.faults
    except Exception:
        _log.exception("A page or an action failed.")
        return (_FAILED,)
    return ()
