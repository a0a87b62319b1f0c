"""A planner's files, read into a dataset.

The steps are `cells` → `tables` → `lanes` → `joining`, helped by `history` and `places`.
"""

from collections.abc import Sequence

from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.io.reading.options import Question, ReadOptions, TableOptions
from fuzzyhub.io.reading.source import Source, SourceLike

__all__ = ["Question", "ReadOptions", "Source", "TableOptions", "read_dataset"]


def read_dataset(
    flows: SourceLike,
    costs: SourceLike | None = None,
    sites: SourceLike | Sequence[SourceLike] | None = None,
    options: ReadOptions | None = None,
) -> Dataset:
    """Read a planner's files, each a path to CSV, TSV, xlsx, xls or ods.

    - `flows`: lanes, shipments or demand, as a list or a matrix. A workbook may hold the other tables as sheets.
    - `costs`: the cost of moving one unit between sites. Without it, costs come from the coordinates.
    - `sites`: places, roles and figures of the sites. It may be several files, such as plants and today's hubs.
    - `options`: what the files do not say themselves.

    Raises `InputError` with all the faults found, or its subclass `Question` for an ambiguity.
    What had to be assumed is in the dataset's `notices`.
    """
    # Imported here so that commands which read no file do not wait for Arrow.
    from fuzzyhub.io.reading.joining.assemble import Reading

    return Reading(flows, costs, sites, options).dataset()
