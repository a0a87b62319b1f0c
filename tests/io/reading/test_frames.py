"""A DataFrame is read as the file that it came from, however pandas holds its labels."""

import numpy as np
import pandas as pd
import pytest

from fuzzyhub import InputError, ReadOptions, read_dataset
from fuzzyhub.resources import SAMPLE_FOLDER

SITES = pd.DataFrame({"id": ["NA", "01", "C"], "x": [0, 3, 3], "y": [0, 4, 0]})
LANES = pd.DataFrame({"origin": ["NA", "01", "C"], "destination": ["01", "C", "NA"], "flow": [1.234, 2000, 0.001]})
FLOWS = [[0, 1.234, 0], [0, 0, 2000], [0.001, 0, 0]]


def flows_of(dataset, ids=("NA", "01", "C")):
    order = [dataset.sites.ids.index(site) for site in ids]
    return dataset.flows[np.ix_(order, order)].tolist()


@pytest.mark.parametrize(
    "flows",
    [
        LANES,
        LANES.iloc[::-1],
        LANES.convert_dtypes(),
        LANES.astype({"origin": "category"}),
        LANES.set_index("origin", drop=False),
        LANES.groupby(["origin", "destination"])["flow"].sum(),
        LANES.pivot(index="origin", columns="destination", values="flow"),
        LANES.pivot_table(index="origin", columns="destination", values=["flow"], aggfunc="sum"),
        pd.DataFrame(FLOWS, SITES["id"].tolist(), SITES["id"].tolist()),
        pd.DataFrame(FLOWS),
    ],
)
def test_flows_in_any_shape(flows):
    assert flows_of(read_dataset(flows, sites=SITES)) == FLOWS


@pytest.mark.parametrize("sites", [SITES.set_index("id"), SITES.set_index("id").rename_axis(None), [SITES]])
def test_sites_by_their_index(sites):
    dataset = read_dataset(LANES, sites=sites)
    assert dataset.costs[dataset.sites.index("NA"), dataset.sites.index("01")] == 5


def test_a_matrix_of_numbered_sites_keeps_its_labels():
    costs = pd.DataFrame([[0, 7, 8], [7, 0, 9], [8, 9, 0]], [30, 20, 10], [30, 20, 10])
    dataset = read_dataset(pd.DataFrame(FLOWS, [10, 20, 30], [10, 20, 30]), costs)
    assert flows_of(dataset, ("10", "20", "30")) == FLOWS
    assert dataset.costs[dataset.sites.index("10"), dataset.sites.index("20")] == 9


def test_dates_give_a_history():
    days = pd.date_range("2024-01-01", "2024-04-30", tz="Asia/Tehran")
    shipments = LANES.merge(pd.DataFrame({"date": days}), how="cross")
    history = read_dataset(shipments, sites=SITES, options=ReadOptions(history="type1", period="month")).lanes.history
    assert history.flows.sum(axis=1) == pytest.approx(np.array([31, 29, 31, 30]) * LANES["flow"].sum())


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["six-sites", "iran-dairy", "manufacturer"])
def test_a_sample_is_the_same_from_frames_as_from_files(sample):
    paths = [SAMPLE_FOLDER / sample / f"{kind}.csv" for kind in ("flows", "costs", "sites")]
    paths = [path if path.exists() else None for path in paths]
    frames = [path and pd.read_csv(path) for path in paths]
    assert read_dataset(*frames).fingerprint == read_dataset(*paths).fingerprint


@pytest.mark.parametrize(
    ("flows", "words"),
    [
        (LANES.assign(flow=[1, -2, 3]), "flows, row 3.*negative"),
        (LANES.assign(flow=[1, np.inf, 3]), "flows, row 3"),
        (LANES.assign(flow=[1, [2], 3]), "flows, row 3"),
        (LANES.replace("C", "Cc"), '"Cc"'),
        (LANES.iloc[:0], "flows: it is empty"),
        (np.array(FLOWS), "flows: give a path or a DataFrame"),
    ],
)
def test_faults_name_their_place(flows, words):
    with pytest.raises(InputError, match=words):
        read_dataset(flows, sites=SITES)
