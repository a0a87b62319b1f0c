"""The bands of a rate card, as people write them: "up to 50", "51–100", "> 500"."""

import re

_NUMBER = re.compile(r"\d{1,3}(?:[ '\u00a0\u202f]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?")
_OPEN = re.compile(
    r"^\s*(?:[>≥]|over\b|above\b|more\b|beyond\b|from\b|ab\b|über\b|plus de\b|más de\b)|"
    r"\+\s*[a-z]*\s*$|\b(?:and|or) (?:over|above|more|up)\b|[-–—]\s*$",
    re.IGNORECASE,
)
_NO_LIMIT = re.compile(r"\s*(?:∞|inf\w*|any|no limit|unlimited|max\.?|over|above|more|beyond|rest)\s*", re.IGNORECASE)
# These have a digit that is no limit.
_CUBIC = re.compile(r"\bm[3³]\b|(?<=\d)m[3³]", re.IGNORECASE)


def written_limit(text: str) -> str | None:
    """The band's upper limit as it is written, "" if it has none, and None if the text is no band."""
    if _NO_LIMIT.fullmatch(text):
        return ""
    numbers = _NUMBER.findall(_CUBIC.sub("", text))
    if not 1 <= len(numbers) <= 2 or re.match(r"\s*(?:[-−]\d|#)", text):
        return None
    return "" if len(numbers) == 1 and _OPEN.search(text) else numbers[-1]
