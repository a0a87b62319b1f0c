"""What newer figures take over from the last upload: the way it was read, or the flows themselves."""

import csv
import io
import json
from dataclasses import asdict

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.io.reading import ReadOptions, Source, TableOptions
from fuzzyhub.io.reading.options import TABLES
from fuzzyhub.io.reading.sorting import are_alike, heading
from fuzzyhub.io.reading.tables.columns import PLUS

# The dashboard uses a column of candidates unasked.
FIRST_OPTIONS = ReadOptions(only_candidates=True)
_ABOUT_SITES = (
    "sites", "site_tables", "costs", "distances", "fill_costs", "costs_are", "no_route", "rate", "factory",
    "no_origin", "candidates", "only_candidates", "country", "coordinates", "places", "trust", "units_per_cost",
)  # fmt: skip


def remembered(flows: Source, options: ReadOptions, measure: str) -> str:
    """`measure` is the header of the flow, which may have been settled by a file that does not come again."""
    return json.dumps({"heading": heading(flows, options.flows), "options": asdict(options), "measure": measure})


def options_for(flows: Source, earlier: str) -> tuple[ReadOptions, bool]:
    """The earlier options if the file is of the same make, and whether it is."""
    try:
        stored = json.loads(earlier)
        fields = stored["options"]
        fields |= {table: TableOptions(**fields.get(table, {})) for table in (*TABLES, "rate_card")}
        fields["site_tables"] = {name: TableOptions(**own) for name, own in fields["site_tables"].items()}
        options = ReadOptions(**fields | {name: tuple(fields[name]) for name in ("percentiles", "site_figures")})
        headers = heading(flows, options.flows)
        if not are_alike(stored["heading"], headers):
            return FIRST_OPTIONS, False
        if (
            (measure := stored.get("measure"))
            and headers.count(measure) == 1
            and PLUS not in options.flows.columns.get("flow", "")
        ):
            options = options.changed("columns", measure, "flows", "flow")
    except (ValueError, TypeError, KeyError, AttributeError, InputError):  # Nothing is kept, or it is damaged.
        return FIRST_OPTIONS, False
    return options, True


def stand_in_flows(dataset: Dataset, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """A small table that names each end of the study's lanes, and its options, to read a list of sites beside."""
    ids, lanes = dataset.sites.ids, dataset.lanes
    rows: list[tuple[str, ...]] = [("destination", "flow"), *((ids[site], "1") for site in lanes.receivers)]
    if dataset.plants is None:
        sending = [(site, lanes.receivers[0]) for site in lanes.senders]
        receiving = [(lanes.senders[0], site) for site in lanes.receivers]
        pairs = dict.fromkeys(sending + receiving)
        rows = [("origin", "destination", "flow"), *((ids[start], ids[end], "1") for start, end in pairs)]
    csv.writer(text := io.StringIO()).writerows(rows)
    plain = ReadOptions(**{name: getattr(options, name) for name in _ABOUT_SITES})
    return Source("The present flows.csv", text.getvalue().encode()), plain
