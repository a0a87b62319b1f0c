"""The settings that go with each column of the sites file, as their declarations say."""

from dataclasses import dataclass

from fuzzyhub.core.choices.declaring import declared
from fuzzyhub.core.choices.kinds import BySite, Kind, Number, Periods, Switch
from fuzzyhub.core.choices.settings import Settings


@dataclass(frozen=True)
class SiteColumn:
    """Names of settings, or "" where the column has no such one.

    `switch` uses the column. `for_any` is the figure of a site without one, `own` overrides single sites, and
    `periods` says how many of the flows' periods all those figures cover.
    """

    switch: str
    for_any: str
    own: str
    periods: str


def _column(column: str) -> SiteColumn:
    def name_of(kind: type[Kind]) -> str:
        return next((n for n, one in declared(Settings).items() if one.column == column and type(one.kind) is kind), "")

    return SiteColumn(name_of(Switch), name_of(Number), name_of(BySite), name_of(Periods))


# By their attribute of `Sites`.
SITE_COLUMNS = {one.column: _column(one.column) for one in declared(Settings).values() if one.column}
