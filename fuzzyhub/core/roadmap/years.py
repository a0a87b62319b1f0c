"""A roadmap's question, and each of its years as a problem of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError, NoNetworkError, proves_no_network, raise_faults
from fuzzyhub.core.base.notices import Notice
from fuzzyhub.core.choices.settings import Settings
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.sites import site_mask
from fuzzyhub.core.model.problem import Problem, build_problem, content_key
from fuzzyhub.core.roadmap.outlook import Outlook
from fuzzyhub.core.terms.one_off_costs import discount_factors, periods_per_year
from fuzzyhub.core.terms.site_states import CLOSED, Steps
from fuzzyhub.core.whatif.variations import settings_as_today


@dataclass(frozen=True)
class Question:
    """All that a roadmap depends on, besides the data. Here an outlook with no level means the crisp plan."""

    settings: Settings
    outlook: Outlook
    overflow_cost: float | None = None

    def key(self, dataset: Dataset) -> tuple[object, ...]:
        """Equal for two questions that have the same answer."""
        any_levels = replace(self.settings, alphas=None, cover=True, max_changes=None, fuzzy_ordering=False)
        return content_key(dataset, any_levels), self.outlook, self.overflow_cost


class Years:
    """`problems` has each year's flows and rules, with running costs alone. Years that are alike share one.

    `whole` is the scenario's own problem, with no most for changes.
    """

    def __init__(self, dataset: Dataset, question: Question) -> None:
        settings, self.outlook = question.settings, question.outlook
        if settings.horizon is None:
            raise InputError(Notice("A roadmap needs a horizon: the number of years to plan.", options=["horizon"]))
        self.question, self.count, self.alpha = question, settings.horizon, self.outlook.alpha
        self._dataset, self._built = dataset.unedited, dict[str, Problem]()
        levels: dict[str, Any] = {} if self.alpha is None else {"alphas": (self.alpha,), "cover": True}
        self._settings = replace(settings, max_changes=None, engine="auto", fuzzy_ordering=False, **levels)
        self.whole = build_problem(dataset, self._settings)
        self.steps = Steps.of(self.whole.tariff.given)
        raise_faults(self._contradictions())
        self.problems = tuple(self._problem(year, self._ruled(year)) for year in range(1, self.count + 1))

    @cached_property
    def standing_still(self) -> tuple[Problem, ...]:
        """Today's hubs in each year, as they run: to their full capacities, with no floor and no limits on legs."""
        sites, hubs = self.whole.dataset.sites, self.today_hubs
        grown = (self._grown(year) for year in range(1, self.count + 1))
        kept = (settings_as_today(one, sites, hubs) if hubs else replace(one, min_service=None) for one in grown)
        return tuple(self._problem(year, one).as_it_runs() for year, one in enumerate(kept, start=1))

    @property
    def today_hubs(self) -> tuple[str, ...]:
        return tuple(self.whole.dataset.sites.ids[site] for site in np.flatnonzero(self.steps.today != CLOSED))

    @property
    def periods_per_year(self) -> float:
        return periods_per_year(self.whole.tariff.given)

    @cached_property
    def weights(self) -> Vector:
        """What 1 in each period of a year is worth today. The last year's includes the tail."""
        factors = discount_factors(self._settings.discount, self.count + self.outlook.tail_years)
        return self.periods_per_year * np.append(factors[: self.count - 1], factors[self.count - 1 :].sum())

    @cached_property
    def upfront(self) -> Vector:
        """What 1 at the start of each year is worth today."""
        return discount_factors(self._settings.discount, self.count) * (1 + self._settings.discount)

    def _grown(self, year: int) -> Settings:
        growth = [one.after(year - 1) for one in self.outlook.growth if year > 1]
        return replace(self._settings, horizon=None, discount=0.0, scale=(*self._settings.scale, *growth))

    def _ruled(self, year: int) -> Settings:
        settings, outlook = self._grown(year), self.outlook
        return replace(
            settings,
            open=(*settings.open, *(site for site, last in outlook.keep_until.items() if year <= last)),
            closed=(*settings.closed, *(site for site, first in outlook.not_before.items() if year < first)),
            min_service=settings.min_service if year >= outlook.service_from else None,
        )

    def _problem(self, year: int, settings: Settings) -> Problem:
        if (key := content_key(self._dataset, settings)) not in self._built:
            try:
                self._built[key] = build_problem(self._dataset, settings)
            except InputError as error:
                raise in_year(year, error) from error
        return self._built[key]

    def _contradictions(self) -> Iterator[str]:
        sites, rules, outlook = self.whole.dataset.sites, self.whole.rules, self.outlook
        site_mask(sites, outlook.keep_until, "Leases")
        site_mask(sites, outlook.not_before, "Earliest years")
        is_today, ruled_out = self.steps.today != CLOSED, site_mask(sites, self._settings.closed, "Sites")
        for site, year in ((sites.index(site), year) for site, year in outlook.keep_until.items()):
            lease = f"{sites.names[site]} must stay until the end of year {year}"
            if not is_today[site]:
                yield f"{lease}, but it is not one of today's hubs."
            elif ruled_out[site]:
                yield f"{lease}, but it is listed as a site that may not be a hub."
        for site, year in ((sites.index(site), year) for site, year in outlook.not_before.items() if year > 1):
            late = f"{sites.names[site]} cannot open before year {year}"
            if is_today[site]:
                yield f"{late}, but it is one of today's hubs."
            elif rules.required[site]:
                yield f"{late}, but it is listed as a site that must be a hub, which holds in every year."
        if outlook.service_from > 1 and self._settings.min_service is None:
            yield Notice(
                f"The service floor is to hold from year {outlook.service_from}, but there is none.",
                options=["min_service"],
            )
        elif outlook.service_from > self.count:
            yield f"The service floor is to hold from year {outlook.service_from}, beyond the horizon of {self.count}."
        if self.alpha is not None and not self.whole.alphas:
            yield "The flows are crisp, so there are no levels. Give a spread, or leave α out."


def in_year(year: int, error: InputError) -> InputError:
    """The same error, with the year that it is about."""
    faults = [f"Year {year}: {Notice.of(fault).text}" for fault in error.faults]
    if isinstance(error, NoNetworkError):
        return NoNetworkError(*faults, proven=proves_no_network(error))
    return InputError(*faults)
