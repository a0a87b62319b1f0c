"""Format 2 rewritten as format 3."""

import re

from fuzzyhub.io.study.records import Document

# Format 2 kept a notice as the command line worded it, with the flag that settles it in brackets.
_FLAG = re.compile(r" \(--([a-z-]+)(?: '([^']*)'| (\S+))?\)")


def from_format_two(document: Document) -> Document:
    dataset = document["dataset"]
    return document | {"dataset": dataset | {"notices": [_notice(text) for text in dataset.get("notices", ())]}}


def _notice(text: str) -> Document:
    options = [[name.replace("-", "_"), quoted or bare, None, None] for name, quoted, bare in _FLAG.findall(text)]
    return {"cause": _FLAG.sub("", text), "place": "", "weight": "note", "options": options}
