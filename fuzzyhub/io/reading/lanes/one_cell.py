"""Both ends of a lane in one cell, as in "Leeds - York"."""

import re

from fuzzyhub.io.reading.places import gazetteer
from fuzzyhub.io.reading.tables import vocabulary

# What parts the two ends, from the surest to the least sure.
_ARROW = re.compile(r"\s*(?:<?[-=]*>+|[→➔↔])\s*")
_DASH = re.compile(r"\s+(?:[-–—/]|to|nach)\s+")
_MARK = re.compile(r"\s*[-–—/_|]\s*")
_CELLS_TRIED = 1000


def are_lanes(texts: list[str], header: str) -> bool:
    """Under another header than "Lane", a dash must have the same site on either side, or towns on both."""
    texts = list(filter(None, texts[:_CELLS_TRIED]))
    pairs = {text: ends for text in texts if len(ends := _parts(text)) == 2 and all(ends)}
    if 2 * len(pairs) <= len(texts):
        return False
    if vocabulary.names_a_lane(header) or 2 * sum(bool(_ARROW.search(text)) for text in pairs) > len(texts):
        return True
    spaced = [ends for text, ends in pairs.items() if _DASH.search(text)]
    if 2 * len(spaced) > len(texts) and {ends[0] for ends in spaced} & {ends[1] for ends in spaced}:
        return True
    if vocabulary.part_of(header):  # A customer may be "Dallas-Fort Worth".
        return False
    words = {end for ends in pairs.values() for end in ends if len(end) > 2 and end[0].isalpha()}
    found = gazetteer.look_up(words | set(pairs) if words else ())
    towns = {name for name, places in found.items() if any(p.kind == "city" and p.own_name for p in places)}
    return 2 * sum(set(ends) <= towns and not found[text] for text, ends in pairs.items()) > len(texts)


def split_lanes(texts: list[str]) -> list[list[str]]:
    """The ends in each cell. "Bonn-Baden-Baden" is cut where both halves are towns, or ends of other lanes."""
    lanes = [_parts(text) for text in texts]
    cuts = {
        cell: [[text[: mark.start()], text[mark.end() :]] for mark in _separator(text).finditer(text)]
        for cell, text in enumerate(texts)
        if len(lanes[cell]) > 2
    }
    known = gazetteer.known_names({end for own in cuts.values() for ends in own for end in ends})
    known |= {end for ends in lanes if len(ends) == 2 for end in ends}
    for cell, own in cuts.items():
        if len(fitting := [ends for ends in own if set(ends) <= known]) == 1:
            lanes[cell] = fitting[0]
    return lanes


def _separator(text: str) -> re.Pattern[str]:
    return next((separator for separator in (_ARROW, _DASH) if separator.search(text)), _MARK)


def _parts(text: str) -> list[str]:
    return _separator(text).split(text)
