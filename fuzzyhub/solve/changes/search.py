"""Branch and bound on which of today's hubs stay. An engine solves each branch's plain problem, at every level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Vector
from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.model.problem import Problem
from fuzzyhub.core.networks.bill import bill, ranked
from fuzzyhub.core.networks.checks import fits
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.refusals import shortfall, too_few_changes
from fuzzyhub.core.networks.routing import route
from fuzzyhub.core.results.solution import SMALLEST_GAP, Findings, NoNetwork, Outcome
from fuzzyhub.core.terms.most_changes import MostChanges
from fuzzyhub.core.terms.site_states import CLOSED, at_states, states_of
from fuzzyhub.solve.changes.branches import Branch, Plain
from fuzzyhub.solve.control import Stop

Report = Callable[[Findings], None]
# Solves a plain problem, from some hubs, until it is cancelled.
Engine = Callable[[Problem, Sequence[str], Callable[[], bool], Report], Findings]

_LEAST_SECONDS = 0.5
_MOST_TRIES = 4
_MOST_PRICINGS = 2
# With so few undecided hubs, it is quicker to solve every way to decide them than to bound them together.
_FEW_UNDECIDED = 3
_PRICE_MARGIN = 1.1


@dataclass(eq=False)
class _Node:
    """`bounds` has an entry for each case. `excess` has each case's last network with too many changes.

    That is kept as its objective, and how many changes too many it has.
    """

    branch: Branch
    bounds: Vector
    excess: dict[int, tuple[float, int]]
    depth: int = 0
    tries: int = 0


class ChangeSearch:
    def __init__(self, problem: Problem, engine: Engine, previous_hubs: Sequence[str], stop: Stop) -> None:
        self._problem, self._engine, self._previous_hubs, self._stop = problem, engine, previous_hubs, stop
        self._cases = [problem.case(alpha) for alpha in (None, *problem.alphas)]
        self._limit, self._gap = problem.tariff.term(MostChanges), max(problem.settings.gap, SMALLEST_GAP)
        self._values = np.full(len(self._cases), np.inf)
        self._networks: dict[int, Network] = {}
        self._states: dict[Network, Indices] = {}
        self._own_values: dict[Network, Vector] = {}
        self._reasons: dict[int, str] = {}
        self._curve: tuple[tuple[Network, ...], float | None] = (), None
        self._root = Branch.whole(problem)
        if not self._root.hub_counts:
            raise too_few_changes(self._cases[0], proven=True)
        bounds = np.array([np.inf if shortfall(case) else 0.0 for case in self._cases])
        self._nodes = [_Node(self._root, bounds, {})]

    def run(self, tell: Callable[[Callable[[], Findings]], None]) -> Findings:
        """`tell` hears of each step that leaves a network."""
        with self._stop.waiting_for(lambda: 0 in self._networks):
            while waiting := [node for node in self._nodes if node.tries < _MOST_TRIES and self._is_open(node)]:
                if self._stop() and (self._networks or self._nodes[0].tries or self._nodes[0].depth):
                    break
                self._work_on(min(waiting, key=self._turn), len(waiting), tell)
                if self._bounds()[0] == np.inf:
                    break
        return self._findings()

    def _is_open(self, node: _Node) -> bool:
        return bool((node.bounds < self._values * (1 - 0.999 * self._gap)).any())

    def _turn(self, node: _Node) -> tuple[bool, int, bool, float]:
        """Decided branches give networks, so they go before their like. Without a network, the search dives."""
        is_undecided = bool(node.branch.undecided.any())
        if 0 not in self._networks:
            return node.tries > _MOST_PRICINGS, 0, is_undecided, -node.depth
        return False, 0 if is_undecided else node.tries, is_undecided, float(node.bounds[0])

    def _work_on(self, node: _Node, waiting: int, tell: Callable[[Callable[[], Findings]], None]) -> None:
        undecided = node.branch.undecided
        if node.depth and 0 < undecided.sum() <= _FEW_UNDECIDED:
            return self._split(node, np.flatnonzero(undecided))
        price = self._price(node)
        try:
            plain = node.branch.plain(price)
        except NoNetworkError:
            return self._nodes.remove(node)
        found = self._solve(node, plain, self._seconds(node, plain, waiting), tell)
        node.tries += 1
        states = np.array([self._states[network] for network in found], dtype=np.int64).reshape(-1, len(undecided))
        is_miscounted = plain.credited & (states == CLOSED).any(axis=0)
        has_excess = any(self._changes_over(one) > 0 for one in states)
        if not self._is_open(node):
            return None
        if has_excess and node.depth and node.tries < _MOST_PRICINGS and self._price(node) > price:
            return None
        if has_excess or price or (undecided.any() and not found):
            changed = sum((at_states(node.branch.changes, one) for one in states), np.zeros(len(undecided)))
            sites = np.flatnonzero(undecided)
            self._split(node, sites[np.argsort(-changed[sites], kind="stable")])
        elif is_miscounted.any():
            self._split(node, np.flatnonzero(is_miscounted))
        return None

    def _split(self, node: _Node, sites: Indices) -> None:
        self._nodes.remove(node)
        self._curve = (), None
        parts = reversed(list(node.branch.split(sites)))
        self._nodes += [_Node(part, node.bounds.copy(), dict(node.excess), node.depth + 1) for part in parts]

    def _price(self, node: _Node) -> float:
        """At any lower price on a change, a known network with too many would keep the bound too low."""
        if not node.branch.undecided.any():
            return 0.0
        prices = ((self._values[place] - value) / over for place, (value, over) in node.excess.items())
        return _PRICE_MARGIN * max((float(price) for price in prices if 0 < price < np.inf), default=0.0)

    def _seconds(self, node: _Node, plain: Plain, waiting: int) -> float:
        """An engine may never end by itself. A first try leaves time to return to the branches that matter."""
        parts = waiting if node.tries or not node.depth else 1.5 * waiting
        if not node.tries and (node.branch.undecided.any() or plain.credited.any()):
            parts += 3
        return max(self._stop.remaining / parts, min(self._stop.remaining, _LEAST_SECONDS))

    def _solve(
        self, node: _Node, plain: Plain, seconds: float, tell: Callable[[Callable[[], Findings]], None]
    ) -> list[Network]:
        """The plain problem's best networks, which need not keep the most for changes."""
        # Raised fixed costs widen what a relative gap allows.
        gap = self._gap * (0.9 if plain.offset >= 0 else 0.5) / 10**node.tries
        problem = replace(plain.problem, settings=replace(plain.problem.settings, gap=gap, time_limit=seconds))
        ids = problem.dataset.sites.ids
        hubs = [ids[hub] for hub in self._networks[0].hubs] if 0 in self._networks else self._previous_hubs

        found: list[Network] = []

        def take(findings: Findings) -> None:
            outcomes = findings.crisp, *findings.levels
            noted = [self._note(node, plain, place, outcome) for place, outcome in enumerate(outcomes)]
            found[:] = [network for network in noted if network]
            if not node.depth:
                self._note_curve(plain, findings)
            if 0 in self._networks:
                tell(self._findings)

        def is_enough() -> bool:
            is_late = self._stop() if self._networks else self._stop.cancelled()
            return is_late or bool(node.depth and not self._is_open(node))

        try:
            take(self._engine(problem, hubs, is_enough, take))
        except NoNetworkError as error:
            self._note(node, plain, 0, NoNetwork.of(0.0, error))
            return self._solve_lower_levels(node, replace(plain, problem=problem), is_enough) if error.proven else []
        return found

    def _solve_lower_levels(self, node: _Node, plain: Plain, is_enough: Callable[[], bool]) -> list[Network]:
        """A branch that cannot hold the likely flows may hold those of a low level. It holds none above a failure."""
        found = []
        for place, case in enumerate(self._cases[1:] if node.depth else (), start=1):
            try:
                if (case.flows >= self._cases[0].flows).all():
                    raise NoNetworkError("", proven=True)
                findings = self._engine(plain.problem.at_level(case.alpha), (), is_enough, lambda _: None)
                found.append(self._note(node, plain, place, findings.crisp))
            except NoNetworkError as error:
                if error.proven:
                    node.bounds[place:] = np.inf
                break
        return [network for network in found if network]

    def _note(self, node: _Node, plain: Plain, place: int, outcome: Outcome | NoNetwork) -> Network | None:
        if isinstance(outcome, NoNetwork):
            if outcome.proven:
                node.bounds[place] = np.inf
            if not node.depth:
                self._reasons[place] = outcome.reason
            return None
        network = outcome.network
        node.bounds[place] = max(node.bounds[place], outcome.bound + plain.offset)
        self._admit(network)
        if (over := self._changes_over(self._states[network])) > 0:
            node.excess[place] = self._own_values[network][place], over
        return network

    def _admit(self, network: Network) -> None:
        """A network counts at every level that it fits."""
        if network in self._states:
            return
        routing = route(self._problem, network)
        bills = [bill(routing, case.flows, ranked(routing, case, case.first_flows)) for case in self._cases]
        self._states[network] = states_of(bills[0].traffic, len(self._root.allowed))
        self._own_values[network] = values = np.array([paid.objective for paid in bills])
        for place in np.flatnonzero(values < self._values * (1 - 1e-12)).tolist():
            if fits(routing, self._cases[place].flows):
                self._values[place], self._networks[place] = values[place], network

    def _note_curve(self, plain: Plain, findings: Findings) -> None:
        """The curve between the levels holds if the plain problem is exact for each network on it."""
        self._curve = (), None
        if findings.curve_gap is None:
            return
        for network in findings.between:
            self._admit(network)
        states = [self._states[network] for network in findings.between]
        if not any(self._changes_over(one) > 0 or (one[plain.credited] == CLOSED).any() for one in states):
            widening = 1 + max(-plain.offset, 0.0) / (self._values.min() or 1.0)
            self._curve = findings.between, findings.curve_gap * widening

    def _changes_over(self, states: Indices) -> int:
        return int(at_states(self._limit.changes, states).sum()) - self._limit.most if self._limit else 0

    def _bounds(self) -> Vector:
        return np.min([np.full(len(self._cases), np.inf), *(node.bounds for node in self._nodes)], axis=0)

    def _findings(self) -> Findings:
        bounds = np.minimum(self._bounds(), self._values)
        if 0 not in self._networks:
            raise self._refusal(0, bounds[0])
        crisp, *levels = (
            Outcome(self._networks[place], float(bound))
            if place in self._networks
            else NoNetwork.of(self._cases[place].alpha or 0.0, self._refusal(place, bound))
            for place, bound in enumerate(bounds)
        )
        assert isinstance(crisp, Outcome)
        return Findings(crisp, tuple(levels), *self._curve)

    def _refusal(self, place: int, bound: float) -> NoNetworkError:
        """The engine's own reason, if even the whole problem had no network."""
        case, is_proven = self._cases[place], bound == np.inf and not self._problem.rules.is_shortlisted
        if refusal := shortfall(case):
            return refusal
        if place in self._reasons and not self._limit:
            return NoNetworkError(self._reasons[place], proven=is_proven)
        return too_few_changes(case, is_proven, self._reasons.get(place, ""))
