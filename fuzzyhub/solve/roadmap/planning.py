"""A whole roadmap within one time limit: standing still, the best changes, and the same for other growth."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.roadmap.roadmap import RoadmapFindings
from fuzzyhub.core.roadmap.years import Question, Years
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.roadmap.search import RoadmapSearch
from fuzzyhub.solve.roadmap.standing_still import standing_still
from fuzzyhub.solve.run import compile_kernels

# Another first year must be better by this share of the present cost, or the moves count as holding.
_INDIFFERENT = 5e-4
_SECONDS_BETWEEN_REPORTS = 1.0


def find_roadmap(
    dataset: Dataset,
    question: Question,
    starts: Sequence[Network] = (),
    *,
    cancelled: Callable[[], bool] | None = None,
    report: Callable[[RoadmapFindings], None] | None = None,
) -> RoadmapFindings:
    """It is never dearer than moving to the first of `starts` at once. `report` gets the best so far."""
    years = Years(dataset, question)
    compile_kernels()
    stop, reported = Stop(question.settings.time_limit, cancelled), -_SECONDS_BETWEEN_REPORTS
    baseline = standing_still(years, stop.share(8))

    def findings() -> RoadmapFindings:
        bound = min(search.bound, search.value)
        return RoadmapFindings(search.networks(search.path), bound, baseline, is_whole=False, seconds=stop.elapsed)

    def tell() -> None:
        nonlocal reported
        if report and search.path and stop.elapsed >= reported + _SECONDS_BETWEEN_REPORTS:
            reported = stop.elapsed
            report(findings())

    has_doubt = years.count > 1 and question.outlook.growth_doubt > 0
    own = Stop(stop.remaining * (0.75 if has_doubt else 1), stop.cancelled)
    search = RoadmapSearch(years, question.settings.gap, own, tell)
    search.run(starts)
    if has_doubt and search.path[0] == search.pool.today:  # There are no first moves to try again.
        search.go_on(stop)
    found, others = findings(), list[Network | None]()
    if report:
        report(found)
    for sign in (-1, 1) if has_doubt and search.path[0] != search.pool.today else ():
        grown = replace(question, outlook=question.outlook.with_more_growth(sign * question.outlook.growth_doubt))
        others.append(None if stop.cancelled() else _first_year(dataset, grown, found, stop.share(2 - len(others))))
    if stop.cancelled():
        return found
    return replace(found, other_starts=tuple(others), is_whole=True, seconds=stop.elapsed)


def _first_year(dataset: Dataset, question: Question, usual: RoadmapFindings, stop: Stop) -> Network | None:
    """Under other growth. It is the usual one unless another is clearly better."""
    gap = max(question.settings.gap, _INDIFFERENT / 2)
    try:
        search = RoadmapSearch(Years(dataset, question), gap, stop)
        search.run(usual.networks, keeping_first=True)
    except InputError:
        return None
    kept, _ = search.pool.cheapest_path(search.pool.values(), search.pool.admit(usual.networks[0]))
    return usual.networks[0] if kept <= search.value * (1 + _INDIFFERENT) else search.networks(search.path)[0]
