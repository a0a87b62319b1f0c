"""Clean matrices and a clean site list, joined into a dataset."""

from io import BytesIO

import pandas as pd

from fuzzyhub.core.dataset import Dataset, Sites
from fuzzyhub.io.reading.source import load


def _frame(source):
    return pd.read_csv(BytesIO(load(source).data), dtype=str, keep_default_na=False, index_col=0)


class Reading:
    def __init__(self, flows, costs, sites, options):
        self.flows, self.costs, self.sites, self.options = flows, costs, sites, options

    def dataset(self):
        flows = _frame(self.flows)
        if "destination" in flows:
            flows = flows.astype({"flow": float}).set_index("destination", append=True)["flow"]
            flows = flows.groupby(level=[0, 1], sort=False).sum().unstack(sort=False)
        ids = list(dict.fromkeys([*flows.index, *flows.columns]))
        flows = flows.astype(float).reindex(index=ids, columns=ids).fillna(0)
        sites = Sites(tuple(ids))
        if self.sites:
            table = _frame(self.sites).loc[ids]
            axes = ["lon", "lat"] if "lat" in table else ["x", "y"]
            sites = Sites(tuple(ids), tuple(table.get("name", ids)), table[axes].to_numpy(float), "lat" in table)
        rate = self.options and self.options.rate or 1
        costs = _frame(self.costs).loc[ids, ids].to_numpy(float) if self.costs else rate * sites.distances()
        return Dataset(sites, flows.to_numpy(), costs)
