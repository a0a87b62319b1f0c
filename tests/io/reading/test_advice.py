"""Advice that is followed leads to a right reading."""

import argparse
import random
import shlex

import pytest

from fuzzyhub.cli.reading import add_reading_flags, dataset_from_flags
from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading import Question

TOWNS = ["Lyon", "Paris", "Lille", "Nantes", "Dijon"]
ORIGINS = ["from", "Collection point", "Lähtö", "Col1", "Werks", "Site"]
DESTINATIONS = ["to", "Delivery town", "Määränpää", "Customer", "customername", "Col2"]
FLOWS = ["qty", "Sacks", "Amount", "Pallets"]
OTHERS = {"Product": ["milk", "tea"], "Order no": ["11", "12", "13"], "Driver": ["x", "y"], "Weight": ["40", "75"]}


def export(seed):
    """A list of lanes or of demand under any headers, and what a planner who knows it would answer."""
    pick = random.Random(seed)
    is_demand = pick.random() < 0.4
    lanes = [("Lyon", town) for town in TOWNS[1:]] + [("Paris", "Lyon"), ("Lille", "Paris")] * (not is_demand)
    flows = {lane: pick.randint(1, 99) for lane in lanes}
    truth = {"origin": pick.choice(ORIGINS), "destination": pick.choice(DESTINATIONS), "flow": pick.choice(FLOWS)}
    columns = dict(zip(truth.values(), [*zip(*lanes, strict=True), flows.values()], strict=True))
    if is_demand:
        del columns[truth["origin"]]
        truth["origin"] = "none"
    for header in pick.sample(list(OTHERS), pick.randint(0, 2)):
        columns[header] = [pick.choice(OTHERS[header]) for _ in lanes]
    headers = pick.sample(list(columns), len(columns))
    rows = [headers, *zip(*(columns[header] for header in headers), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows), truth, flows


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_true_answers_to_each_question_give_the_true_flows(tmp_path, seed):
    text, truth, flows = export(seed)
    (tmp_path / "export.csv").write_text(text, encoding="utf-8")
    parser, flags = argparse.ArgumentParser(), ["--flows", str(tmp_path / "export.csv")]
    add_reading_flags(parser)
    for _ in range(6):
        try:
            dataset, _ = dataset_from_flags(parser.parse_args(flags))
            break
        except Question as question:
            answer = {"factory": "Lyon", "totals": "keep"}.get(question.option) or truth.get(question.key)
            assert answer in question.choices or (question.option, truth["origin"]) == ("factory", "none"), text
            flags += shlex.split(Option(question.option, answer, question.table, question.key).flag)
    else:
        pytest.fail(f"The questions never end: {flags}")
    ids, lanes = dataset.sites.ids, dataset.lanes
    found = {(ids[a], ids[b]): flow for a, b, flow in zip(lanes.origins, lanes.destinations, lanes.flows, strict=True)}
    # Where the headers point to another measure, that is read, and the true one is named as not used.
    if found != flows:
        assert found.keys() == flows.keys(), text
        assert "Weight" in text
        assert any(f'"{truth["flow"]}"' in notice for notice in dataset.notices)
