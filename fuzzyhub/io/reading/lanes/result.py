"""What reading a table of flows or costs gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fuzzyhub.core.base.arrays import Indices, Mask, Vector
from fuzzyhub.core.data.lanes import History
from fuzzyhub.core.data.ledger import Ledger
from fuzzyhub.io.reading.tables.site_list import SiteList
from fuzzyhub.io.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class LaneTable:
    """The flows or costs that a table gives, one for each distinct lane. Pooled demand has the origin `POOL`.

    `aliases` are a second label for each site, such as its name, and `rows` say where each first appears.
    """

    table: Table
    ids: list[str]
    rows: Indices
    origins: Indices
    destinations: Indices
    values: Vector
    aliases: list[str] | None = None
    corners: Mapping[str, Vector] = field(default_factory=dict)
    history: History | None = None
    labelled: bool = True
    # Whether the order of the sites was chosen, and is not just that of their first shipments.
    ordered: bool = True
    # Coordinates and regions that stand beside the lanes.
    details: SiteList | None = None
    # The ids as the file has them, where namesakes had to be told apart.
    written: list[str] | None = None
    # What the file says was paid for these flows.
    spend: float | None = None
    ledger: Ledger | None = None
    # The time that dated rows cover together, where that was needed.
    period: str = ""
    # What each lane carries of each product, where the plants make products.
    by_product: Mapping[str, Vector] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return self.table.grid.place

    @property
    def senders(self) -> Indices:
        """The origins as the file has them, also where deliveries were added up into demand."""
        return self.ledger.hubs if self.ledger and self.ledger.of_deliveries else self.origins

    @property
    def labels(self) -> list[list[str]]:
        return [self.ids, self.aliases] if self.aliases else [self.ids]

    def only(self, kept: Mask) -> "LaneTable":
        """Some of the lanes, between all the sites."""
        return replace(
            self,
            origins=self.origins[kept],
            destinations=self.destinations[kept],
            values=self.values[kept],
            corners={name: values[kept] for name, values in self.corners.items()},
            by_product={name: values[kept] for name, values in self.by_product.items()},
            history=self.history and replace(self.history, flows=self.history.flows[:, kept]),
        )
