"""What newer figures take over from the last upload: the way it was read, and what was known of the hubs."""

import json
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import HUB_FIGURES
from fuzzyhub.io.reading import ReadOptions, Source, TableOptions
from fuzzyhub.io.reading.cells.opening import open_grid
from fuzzyhub.io.reading.options import TABLES
from fuzzyhub.io.reading.sorting import are_alike, heading

# The dashboard uses a column of candidates unasked.
FIRST_OPTIONS = ReadOptions(only_candidates=True)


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
        if (measure := stored.get("measure")) and headers.count(measure) == 1:
            options = options.changed("columns", measure, "flows", "flow")
        # A correction for a site that has gone would be an error.
        texts = open_grid(flows, "flows", options.flows).texts
        places = {site: at for site, at in options.places.items() if texts.index(site.partition(",")[0]).as_py() >= 0}
    except (ValueError, TypeError, KeyError, AttributeError, InputError):  # Nothing is kept, or it is damaged.
        return FIRST_OPTIONS, False
    return replace(options, places=places), True


def with_hub_figures_of(earlier: Dataset, dataset: Dataset) -> Dataset:
    """Newer flows that come without a table of sites keep the capacities, costs and candidates of the last."""
    old, new = earlier.sites, dataset.sites
    row_of = {site: row for row, site in enumerate(old.ids)}
    rows = np.array([row_of.get(site, -1) for site in new.ids])
    kept: dict[str, Any] = {
        name: np.append(values, np.nan if name in HUB_FIGURES else False)[rows]
        for name in (*HUB_FIGURES, "candidates", "hubs_today")
        if (values := getattr(old, name)) is not None and getattr(new, name) is None
    }
    if not kept:
        return dataset
    per = {name: period for name, period in old.per.items() if name in kept} | dict(new.per)
    notice = "These files say nothing of the hubs, so what the earlier ones said about them was kept."
    return Dataset(
        replace(new, **kept, per=per),
        dataset.lanes,
        dataset.unit_costs,
        name=dataset.name,
        source=dataset.source,
        notices=(notice, *dataset.notices),
        plants=dataset.plants,
        spend=dataset.spend,
        distances=dataset.distances,
        ledger=dataset.ledger,
    )
