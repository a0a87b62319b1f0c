"""The tokens of the person who starts the dashboard on their own computer. They outlive any cookie."""

from contextlib import suppress
from pathlib import Path

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.atomic import write_atomically
from fuzzyhub.io.study.store import Store, home, is_token, new_token


def owner_tokens() -> list[str]:
    """The one that was used last comes first."""
    try:
        return [line for line in _file().read_text(encoding="ascii", errors="replace").split() if is_token(line)]
    except OSError:
        return []


def claim_for_owner(in_browser: str | None) -> str:
    """The token for the browser that the launcher opened. One that has work of its own keeps it."""
    tokens = [*filter(None, [in_browser]), *owner_tokens(), new_token()]
    token = next((token for token in tokens if Store(token).holds_work()), tokens[0])
    remember_for_owner(token)
    return token


def remember_for_owner(token: str) -> None:
    known = owner_tokens()
    if known[:1] != [token]:
        with suppress(OSError, InputError):  # The cookie and the recovery key still work.
            home().mkdir(0o700, parents=True, exist_ok=True)
            write_atomically(_file(), "\n".join(dict.fromkeys([token, *known])).encode(), private=True)


def _file() -> Path:
    return home() / "owner.keys"
