"""Format 1, which holds n × n matrices and each site's first hub, rewritten as format 2."""

import numpy as np

from fuzzyhub.core.data.costs import Costs
from fuzzyhub.core.data.lanes import Lanes
from fuzzyhub.io.study.members import Members
from fuzzyhub.io.study.records import Document, Writer


def from_format_one(document: Document, members: Members) -> tuple[Document, Members]:
    size = len(document["sites"]["ids"])
    matrices = {
        name.removesuffix(".f64"): np.frombuffer(data, "<f8").reshape(size, size)
        for name, data in members.contents.items()
    }
    flows, costs = matrices.pop("flows"), matrices.pop("costs")
    writer = Writer(Members(), {})
    data = writer.write({"lanes": Lanes.of_matrices(flows, matrices), "costs": Costs.of_matrix(costs)})
    dataset = document["dataset"] | data | {"sites": document["sites"]}
    scenarios = [_scenario(stored) for stored in document["scenarios"]]
    return {"dataset": dataset, "scenarios": scenarios, "units": document["units"]}, writer.members


def _scenario(stored: Document) -> Document:
    changed: Document = {name: _solution(stored[name]) for name in ("solution", "type_one", "plain")}
    if alternatives := stored["alternatives"]:
        variants = [one | {"plan": one["plan"] and _outcome(one["plan"])} for one in alternatives["variants"]]
        changed["alternatives"] = {"base": _outcome(alternatives["base"]), "variants": variants}
    changed["sweeps"] = [
        sweep | {"cases": [case | {"solution": _solution(case["solution"])} for case in sweep["cases"]]}
        for sweep in stored["sweeps"]
    ]
    return stored | changed


def _solution(stored: Document | None) -> Document | None:
    if stored is None:
        return None
    findings = {name: stored[name] for name in ("curve_gap", "unproven", "seconds")} | {
        "crisp": _outcome(stored["crisp"]),
        "levels": [_outcome(level) for level in stored["levels"]],
        "between": [_network(first_hub) for first_hub in stored["between"]],
    }
    return {"settings": stored["settings"], "findings": findings}


def _outcome(stored: Document) -> Document:
    rest = {name: value for name, value in stored.items() if name not in ("first_hub", "ranks")}
    return rest | {"network": _network(stored["first_hub"]) | {"ranks": stored["ranks"]}}


def _network(first_hub: list[int]) -> Document:
    return {"hubs": sorted(set(first_hub)), "ties": first_hub}
