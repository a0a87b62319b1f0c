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
    """Read flows, and costs and sites if given. A workbook of flows may hold the other two as sheets.

    The sites may be several files, such as plants, candidates and today's hubs.
    Raises `InputError` with all the faults found, or its subclass `Question` for an ambiguity.
    """
    # Imported here so that commands which read no file do not wait for Arrow.
    from fuzzyhub.io.reading.joining.assemble import Reading

    return Reading(flows, costs, sites, options).dataset()
