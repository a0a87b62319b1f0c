"""A planner's files, read into a dataset.

The steps are `cells` → `tables` → `lanes` → `joining`, helped by `history` and `places`.
"""

from collections.abc import Sequence

from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.io.reading.loading import SourceLike, load
from fuzzyhub.io.reading.options import Question, ReadOptions, TableOptions
from fuzzyhub.io.reading.source import Source

__all__ = ["Question", "ReadOptions", "Source", "TableOptions", "read_dataset", "read_rate_card"]


def read_dataset(
    flows: SourceLike,
    costs: SourceLike | None = None,
    sites: SourceLike | Sequence[SourceLike] | None = None,
    options: ReadOptions | None = None,
    distances: SourceLike | None = None,
    products: SourceLike | None = None,
) -> Dataset:
    """Read a planner's files, each a path to CSV, TSV, xlsx, xls or ods.

    - `flows`: lanes, shipments or demand, as a list or a matrix. A workbook may hold the other tables as sheets.
    - `costs`: the cost of moving one unit between sites. Without it, costs are a rate times the distances.
    - `sites`: places, roles and figures of the sites. It may be several files, such as plants and today's hubs.
    - `options`: what the files do not say themselves.
    - `distances`: km between sites, in any layout of `costs`. Without it, they come from the coordinates.
    - `products`: which `plant` makes which `product`, at what `unit_cost` and up to what `capacity`.

    Raises `InputError` with all the faults found, or its subclass `Question` for an ambiguity.
    What had to be assumed is in the dataset's `notices`.
    """
    # Imported here so that commands which read no file do not wait for Arrow.
    from fuzzyhub.io.reading.joining.assemble import Reading

    return Reading(flows, costs, sites, options, distances, products).dataset()


def read_rate_card(card: SourceLike, flow_unit: str = "", options: ReadOptions | None = None) -> RateCard:
    """Read a rate card, for `Settings.rate_card`.

    - `card`: the path of a list of `max_km`, `max_quantity` and `price`, or of a matrix of prices.
    - `flow_unit`: that of the flows, such as "tonnes". A card in kg or lb is turned into it.
    - `options`: its `rate_card` says how the file is written.
    """
    from fuzzyhub.io.reading.joining.tables import open_table
    from fuzzyhub.io.reading.ledger.rate_card import read_card
    from fuzzyhub.io.reading.tables.table import Beside

    beside = Beside(flow_unit=flow_unit)
    return read_card(open_table(load(card, "rate card"), "rate_card", options or ReadOptions(), beside))
