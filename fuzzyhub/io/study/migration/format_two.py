"""Format 2 rewritten as format 3."""

import re

from fuzzyhub.io.study.records import Document

# Format 2 kept a notice as the command line worded it, with the flag that settles it in brackets.
_FLAG = re.compile(r" \(--([a-z-]+)(?: '([^']*)'| (\S+))?\)")
# It told a cancelled sweep only by this message.
_NOT_RUN = "The sweep was cancelled before this case had a network."


def from_format_two(document: Document) -> Document:
    dataset = document["dataset"]
    dataset = dataset | {"notices": [_notice(text) for text in dataset.get("notices", ())]}
    scenarios = [one | {"sweeps": list(map(_sweep, one.get("sweeps", ())))} for one in document["scenarios"]]
    return document | {"dataset": dataset, "scenarios": scenarios}


def _sweep(stored: Document) -> Document:
    cases = [case | {"no_answer": "untried"} if case.get("error") == _NOT_RUN else case for case in stored["cases"]]
    return stored | {"cases": cases, "is_whole": cases == stored["cases"]}


def _notice(text: str) -> Document:
    options = [[name.replace("-", "_"), quoted or bare, None, None] for name, quoted, bare in _FLAG.findall(text)]
    if text.startswith("There is no table of costs"):  # This one named no flag.
        options = [["rate", "", None, None]]
    return {"cause": _FLAG.sub("", text), "place": "", "weight": "note", "options": options}
