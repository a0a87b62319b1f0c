"""Format 2 rewritten as format 3."""

import re
from dataclasses import replace
from hashlib import sha256
from typing import Any

from fuzzyhub.core.model.shortlist import MAX_CANDIDATES
from fuzzyhub.core.studies.futures import contenders, regret_key
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.study.records import Document

# Format 2 kept a notice as the command line worded it, with the flag that settles it in brackets.
_FLAG = re.compile(r" \(--([a-z-]+)(?: '([^']*)'| (\S+))?\)")
# It told a cancelled sweep only by this message.
_NOT_RUN = "The sweep was cancelled before this case had a network."


def from_format_two(document: Document) -> Document:
    dataset = document["dataset"]
    dataset = dataset | {"notices": [_notice(text) for text in dataset.get("notices", ())]}
    scenarios = [one | {"sweeps": list(map(_sweep, one.get("sweeps", ())))} for one in document["scenarios"]]
    scenarios = [_unproven(one) if _may_hold_false_proofs(dataset, one) else one for one in scenarios]
    return document | {"dataset": dataset, "scenarios": scenarios}


def with_regret_key(study: Study, document: Document) -> Study:
    """A table of regret that was current gets today's key. Format 2's was a digest of every setting that it stored."""
    if study.regrets is None:
        return study
    by_name = {one.name: one for one in study.scenarios}
    compared = [by_name[name] for name in study.regrets.scenarios if name in by_name]
    names, parts = list(document["scenarios"][0]["settings"]), []
    for one in contenders(compared):
        settings = one.solution.problem.settings
        values = vars(settings) | {"time_limit": 0.0, "alphas": settings.levels}
        spelled = ", ".join(f"{name}={values[name]!r}" for name in names)
        parts.append((one.name, one.plan.hubs, _digest(f"{study.dataset.fingerprint}Settings({spelled})")))
    if study.regrets.key != _digest(repr(parts)):
        return study
    return replace(study, regrets=replace(study.regrets, key=regret_key(compared)))


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def _may_hold_false_proofs(dataset: Document, scenario: Document) -> bool:
    """Release 2.0.0 picked a hub's plant before it applied a limit on distance, and shortlisted without capacities."""
    settings = (scenario.get("solution") or scenario)["settings"]
    has_table = bool(dataset["costs"]["values"]["shape"][0])
    limits = settings.get("max_leg_distance"), settings.get("direct") and settings.get("max_delivery_distance")
    if len(dataset.get("plants") or ()) > 1 and has_table and any(limits):
        return True
    has_capacities = any(settings.get(name) for name in ("capacity", "capacities_from_sites", "site_capacities"))
    return len(dataset["sites"]["ids"]) > MAX_CANDIDATES and has_capacities and not settings.get("only_candidates")


def _unproven(stored: Any) -> Any:
    """The same networks, with no bound and no proof that a level has none."""
    if isinstance(stored, list):
        return [_unproven(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    inner = {key: _unproven(item) for key, item in stored.items()}
    if {"network", "bound"} <= inner.keys():
        return inner | {"bound": 0.0}
    if {"alpha", "proven"} <= inner.keys():
        return inner | {"proven": False, "reason": "No network was found for this level. Solve again to settle it."}
    return inner | {"curve_gap": 1.0} if inner.get("curve_gap") is not None else inner


def _sweep(stored: Document) -> Document:
    cases = [case | {"no_answer": "untried"} if case.get("error") == _NOT_RUN else case for case in stored["cases"]]
    return stored | {"cases": cases, "is_whole": cases == stored["cases"]}


def _notice(text: str) -> Document:
    options = [[name.replace("-", "_"), quoted or bare, None, None] for name, quoted, bare in _FLAG.findall(text)]
    if text.startswith("There is no table of costs"):  # This one named no flag.
        options = [["rate", "", None, None]]
    return {"cause": _FLAG.sub("", text), "place": "", "weight": "note", "options": options}
