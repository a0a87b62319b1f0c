"""Bytes to text."""

import codecs
import re

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Notice, Option
from fuzzyhub.io.reading.names import quoted
from fuzzyhub.io.reading.options import Question
from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1256": "Arabic and Persian",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "iso8859-2": "Latin-2",
    "mac-roman": "Mac",
    "cp850": "DOS",
}
_WESTERN = re.compile(r"[ -~àáâãäåæçèéêëíîïñòóôõöøùúûüœß€£¥°²³µ–—‘’“”\xa0]*", re.IGNORECASE)
_RUN_OF_ACCENTS = re.compile(r"[^ -~]{3}")
_CELL = re.compile(rb'[^,;\t\r\n"]+')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
_SAMPLE_BYTES = 200_000
_SAMPLE_CELLS = 300


def decode(source: Source, encoding: str | None, table: str) -> tuple[str, tuple[Notice, ...]]:
    """A file's text, and a notice if its code page had to be inferred."""
    data, notices = source.data, []
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f'"{encoding}" is not a known encoding. Try utf-8, cp1252 or the like.') from error
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if encoding or _is_damaged_utf8(data):
            line = data.count(b"\n", 0, start) + 1
            cause = (
                f"the text is not valid {encoding or 'utf-8'}. "
                "The file is damaged, cut short or in another encoding. Save it again as UTF-8."
            )
            raise InputError(Notice(cause, f"{source.name}, row {line}")) from error
        _refuse_binary(source, data[:_SAMPLE_BYTES].decode("latin-1"))
        text, notice = _legacy_text(source, start, table)
        notices.append(notice)
    _refuse_binary(source, text)
    return text.lstrip("\ufeff"), tuple(notices)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of its digits and separators.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(len(data[:4000]) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound > 2 * broken


def _refuse_binary(source: Source, text: str) -> None:
    control = _CONTROL.search(text, 0, _SAMPLE_BYTES)
    if control or "\x00" in text or text.startswith("%PDF"):
        row = text.count("\n", 0, control.start() if control else max(text.find("\x00"), 0)) + 1
        cause = "this is not plain text. The file is damaged, or is not a table. Use CSV, TSV, xlsx, xls or ods."
        raise InputError(Notice(cause, f"{source.name}, row {row}"))


def _legacy_text(source: Source, start: int, table: str) -> tuple[str, Notice]:
    sample = source.data[source.data.rfind(b"\n", 0, start) + 1 :][:_SAMPLE_BYTES]
    cells = [cell for cell in dict.fromkeys(_CELL.findall(sample)) if not cell.isascii()][:_SAMPLE_CELLS]
    readings = {}
    for page in CODE_PAGES:
        try:
            readings[page] = [cell.decode(page).strip() for cell in cells]
        except UnicodeDecodeError:
            continue
    return _decoded(source, table, readings, _likeliest(readings, b"\n".join(cells)))


def _decoded(source: Source, table: str, readings: dict[str, list[str]], page: str | None) -> tuple[str, Notice]:
    text = source.data.decode(page, "replace") if page else ""
    if page is None or "\ufffd" in text:
        choices = {page: f"{CODE_PAGES[page]}: {quoted(words[:2])}" for page, words in readings.items()}
        raise Question(Notice("it is not in UTF-8. Which code page is it in?", source.name), "encoding", choices, table)
    cause = (
        f"the text is not UTF-8 and was read as {CODE_PAGES[page]} ({page}), giving {quoted(readings[page][:3])}. "
        f"If that is garbled, set the encoding."
    )
    return text, Notice(cause, source.name, "warning", [Option("encoding", "NAME", table)])


def _likeliest(readings: dict[str, list[str]], sample: bytes) -> str | None:
    """The code page that spells the most known places, or else the one that reads as a language."""
    known = gazetteer.known_names([word for words in readings.values() for word in words if _is_word(word)])
    places = {page: sum(word in known for word in words) for page, words in readings.items()}
    # The Latin code pages share most of their letters, so a tie goes to the commonest.
    if max(places.values(), default=0):
        return max(places, key=places.__getitem__)
    western = " ".join(readings.get("cp1252", ["\ufffd"]))
    if _WESTERN.fullmatch(western) and not _RUN_OF_ACCENTS.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[codecs.lookup(page).name for page in readings]).best()
    if guess is None or not guess.coherence:
        return None
    return next((page for page in readings if codecs.lookup(page) == codecs.lookup(guess.encoding)), None)


def _is_word(text: str) -> bool:
    """Whether all the special characters are letters, so that none is lost in looking the text up."""
    return all(letter.isascii() or letter.isalpha() or letter == "\u200c" for letter in text)
