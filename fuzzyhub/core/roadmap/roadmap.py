"""A roadmap's networks and its bound, checked against its rules and costed afresh."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fuzzyhub.core.base.arrays import Indices
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.loads import overflow
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import SMALLEST_GAP, Findings, Outcome, Plan, Solution, evaluate_plan, relative_gap
from fuzzyhub.core.roadmap.years import Question, Years
from fuzzyhub.core.terms.site_states import CLOSED, states_of

Verdict = Literal["holds", "other size", "no", "no roadmap"]


@dataclass(frozen=True)
class RoadmapFindings:
    """All that the search reports, and all that a study stores of it.

    `standing_still` has today's hubs for as many years as they cope. `other_starts` are the first year's networks under
    slower and faster growth, or None where no roadmap was found. It is empty if that was not tried.
    """

    networks: tuple[Network, ...]
    bound: float
    standing_still: tuple[Network, ...] = ()
    other_starts: tuple[Network | None, ...] = ()
    is_whole: bool = True
    seconds: float = 0.0


@dataclass(frozen=True, eq=False)
class Year:
    """`objective` is the running cost of one period. `one_off_cost` is paid at the year's start.

    `today_objective` is that of today's hubs, with their `today_overflow_cost`. `solution` and `plan` go wherever a
    solved pair does, but the plan has no bound of its own.
    """

    year: int
    hubs: tuple[str, ...]
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    grown: tuple[str, ...]
    objective: float
    one_off_cost: float
    today_objective: float | None
    today_overflow_cost: float | None
    solution: Solution = field(repr=False)
    plan: Plan = field(repr=False)


class Move(NamedTuple):
    """A change of the first year, and whether the roadmaps for slower and for faster growth make it too."""

    site: str
    kind: Literal["open", "close", "grow"]
    slower: Verdict
    faster: Verdict

    @property
    def holds(self) -> bool:
        return self.slower == self.faster == "holds"


@dataclass(frozen=True, eq=False)
class Roadmap:
    """The hubs of each of `years`, at the level `alpha`. No roadmap has a present cost below `bound`."""

    frame: Years = field(repr=False)
    findings: RoadmapFindings = field(repr=False)
    years: tuple[Year, ...]
    present_cost: float
    bound: float
    today_present_cost: float | None

    @property
    def question(self) -> Question:
        return self.frame.question

    @property
    def alpha(self) -> float | None:
        return self.frame.alpha

    @property
    def gap(self) -> float:
        return relative_gap(self.present_cost, self.bound)

    @property
    def is_proven(self) -> bool:
        return self.gap <= max(self.question.settings.gap, SMALLEST_GAP)

    @property
    def npv(self) -> float | None:
        """None if today's hubs fail in some year, and overflow has no price."""
        return None if self.today_present_cost is None else self.today_present_cost - self.present_cost

    @property
    def today_fails_in(self) -> int | None:
        """The first year for which today's hubs have no network."""
        coped = len(self.findings.standing_still)
        return coped + 1 if self.frame.today_hubs and coped < len(self.years) else None

    @cached_property
    def first_moves(self) -> tuple[Move, ...]:
        """Empty unless slower and faster growth were tried."""
        if not self.findings.other_starts:
            return ()
        first, sites = self.years[0], self.frame.whole.dataset.sites
        own = states_of(self.findings.networks[0], len(sites))

        def verdict(site: int, other: Network | None) -> Verdict:
            if other is None:
                return "no roadmap"
            if (state := states_of(other, len(sites))[site]) == own[site]:
                return "holds"
            return "no" if CLOSED in (state, own[site]) or state == self.frame.steps.today[site] else "other size"

        slower, faster = self.findings.other_starts
        moves: dict[Literal["open", "close", "grow"], tuple[str, ...]]
        moves = {"open": first.opened, "grow": first.grown, "close": first.closed}
        return tuple(
            Move(site, kind, verdict(sites.index(site), slower), verdict(sites.index(site), faster))
            for kind, named in moves.items()
            for site in named
        )


def evaluate_roadmap(dataset: Dataset, question: Question, findings: RoadmapFindings) -> Roadmap:
    frame, years = Years(dataset, question), []
    steps, ids, most = frame.steps, frame.whole.dataset.sites.ids, question.outlook.max_changes
    before = steps.today

    def named(sites: Indices) -> tuple[str, ...]:
        return tuple(ids[site] for site in sites)

    for index, (problem, network) in enumerate(zip(frame.problems, findings.networks, strict=True)):
        outcome, after = Outcome(network, 0.0), states_of(network, len(ids))
        plan, changed = evaluate_plan(problem, frame.alpha, outcome, "chosen"), steps.changed(before, after)
        if steps.cost(before, after) == np.inf or (most is not None and len(changed) > most):
            raise ValueError("A year of the roadmap shrinks a hub, or has too many changes.")
        opens, closes = before[changed] == CLOSED, after[changed] == CLOSED
        today: tuple[float | None, float | None] = None, None
        if index < len(findings.standing_still):
            case = frame.standing_still[index].case(frame.alpha)
            today = cost_with_overflow(case, findings.standing_still[index], question.overflow_cost)
        moves = named(changed[opens]), named(changed[closes]), named(changed[~opens & ~closes])
        solution = Solution(problem, Findings(outcome, unproven="chosen"), plan, ())
        years.append(
            Year(index + 1, plan.hubs, *moves, plan.objective, steps.cost(before, after), *today, solution, plan)
        )
        before = after
    present = float(
        frame.upfront @ [one.one_off_cost for one in years] + frame.weights @ [one.objective for one in years]
    )
    if not findings.bound <= present * (1 + 1e-6):
        raise ValueError(f"The bound {findings.bound} is above the present cost {present} of a known roadmap.")
    bound = 0.0 if frame.whole.rules.is_shortlisted else min(max(findings.bound, 0.0), present)
    kept = [one.today_objective for one in years if one.today_objective is not None]
    today_present = float(frame.weights @ kept) if len(kept) == len(years) else None
    return Roadmap(frame, findings, tuple(years), present, bound, today_present)


def cost_with_overflow(case: Case, network: Network, price: float | None) -> tuple[float, float]:
    """The objective with what the hubs cannot hold priced as overflow, and that part of it."""
    routing = route(case.problem, network)
    extra = price * float(overflow(routing, routing.loads(case.flows))) if price and network.hubs else 0.0
    return objective(routing, case) + extra, extra
