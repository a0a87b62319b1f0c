"""The loss of a hub that the others cannot make up for within the limits. It still has a cost."""

from contextlib import suppress
from dataclasses import replace
from weakref import WeakKeyDictionary

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.results.solution import Plan, Solution
from fuzzyhub.core.studies.study import Units
from fuzzyhub.core.whatif.trial import Trial, cost_trial
from fuzzyhub.core.whatif.variations import Alternatives, Variant
from fuzzyhub.report.network.trial_sentences import broken_limits

# A page asks again at every click.
_TRIALS: WeakKeyDictionary[Solution, dict[tuple[tuple[str, ...], float | None], Trial]] = WeakKeyDictionary()


def with_every_loss(solution: Solution, alternatives: Alternatives, units: Units) -> Alternatives:
    """Such a loss gets a plan with each site at its cheapest hub, and a `reason` that names the limits broken."""
    base = alternatives.base
    return Alternatives(base, tuple(_costed(solution, base, variant, units) for variant in alternatives.variants))


def _costed(solution: Solution, base: Plan, variant: Variant, units: Units) -> Variant:
    if variant.kind == "lost" and variant.plan is None:
        with suppress(InputError):  # No hub is left, or a lane has no route.
            hubs, known = tuple(hub for hub in base.hubs if hub != variant.site), _TRIALS.setdefault(solution, {})
            if (trial := known.get((hubs, base.alpha))) is None:
                trial = known[hubs, base.alpha] = cost_trial(solution.problem, hubs, base.alpha)
            if broken := broken_limits(trial, units):
                return replace(variant, plan=trial.plan, reason=" ".join(broken))
    return variant
