"""Whatever holds a result, as the briefings that the reports are made from."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from fuzzyhub.core.base.errors import InputError, did_you_mean
from fuzzyhub.core.results.decision import Decision, decide
from fuzzyhub.core.results.solution import Solution
from fuzzyhub.core.studies.study import Scenario, Study
from fuzzyhub.report.documents.briefing import Briefing, briefings

Result = Solution | Decision | Scenario | Study
Found = TypeVar("Found")


def briefings_of(result: Result, scenarios: Sequence[str] | None = None) -> list[Briefing]:
    if isinstance(result, Study):
        return briefings(result, scenarios)
    if scenarios is not None:
        raise InputError("Only a study has scenarios to choose among.")
    match result:
        case Solution():
            return briefings_of(decide(result))
        case Decision(solution=solution):
            scenario = Scenario(settings=solution.problem.settings, preferences=result.preferences, solution=solution)
            return [Briefing(Study(solution.problem.dataset, (scenario,)), scenario, result)]
        case Scenario(solution=Solution() as solution):
            return briefings(Study(solution.problem.dataset, (result,)), None)
        case Scenario():
            raise InputError(f'The scenario "{result.name}" has not been solved.')
    raise InputError(f"Give a Solution, a Decision, a Scenario or a Study, not a {type(result).__name__}.")


def named(offered: Iterable[tuple[str, Found]], name: str | None, noun: str) -> Found:
    """The one of that name in any case, or the first."""
    names = []
    for known, found in offered:
        if name is None or known.casefold() == str(name).casefold():
            return found
        names.append(known)
    raise InputError(f'This result has no {noun} "{name}".{did_you_mean(str(name), names)} It has {", ".join(names)}.')
