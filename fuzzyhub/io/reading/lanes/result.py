"""What reading a table of flows or costs gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fuzzyhub.core.arrays import Indices, Matrix
from fuzzyhub.io.reading.tables.site_list import SiteList


@dataclass(frozen=True, eq=False)
class Lanes:
    """Flows or costs between sites, with NaN where the table gives none.

    `aliases` are a second label for each site, such as its name, and `rows` say where each first appears.
    """

    place: str
    ids: list[str]
    rows: Indices
    values: Matrix
    aliases: list[str] | None = None
    corners: Mapping[str, Matrix] = field(default_factory=dict)
    labelled: bool = True
    # Whether the order of the sites was chosen, and is not just that of their first shipments.
    ordered: bool = True
    # Coordinates and regions that stand beside the lanes, for use when there is no sites table.
    details: SiteList | None = None

    @property
    def labels(self) -> list[list[str]]:
        return [self.ids, self.aliases] if self.aliases else [self.ids]
