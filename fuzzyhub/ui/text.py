"""Users' text, made safe for Streamlit's Markdown."""

import re

# All but %, which means nothing in Markdown, and whose backslash a screen reader would speak.
_PUNCTUATION = re.compile(r"[!-$&-/:-@\[-`{-~]")
# Streamlit finds links, emoji codes, icons and arrows after it has resolved the escapes, so these
# patterns are also broken with an invisible word joiner.
_FOUND_AFTER_ESCAPING = re.compile(
    r"(?<=:)(?=[\w/+-])(?!\d+\b(?!:))|(?<=\w)(?=@)|(?<=www)(?=\.)|(?<=[<>~-])(?=[=>-])", re.IGNORECASE
)
_WORD_JOINER = "\u2060"


def plain(text: str) -> str:
    """Markdown that shows the text as typed, on one line."""
    one_line = " ".join(text.split())
    return _PUNCTUATION.sub(r"\\\g<0>", _FOUND_AFTER_ESCAPING.sub(_WORD_JOINER, one_line))


def with_unit(label: str, unit: str) -> str:
    """A widget's label, such as Capacity (pallets per year)."""
    return f"{label} ({plain(unit)})" if unit else label


def one_of(flow_unit: str) -> str:
    """A pallet, from pallets."""
    if not flow_unit:
        return "unit"
    return re.sub(r"(?<=x)es$|(?<=[a-z][^s])s$", "", flow_unit)
