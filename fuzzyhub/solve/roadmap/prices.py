"""Prices that cut the links between the years, so that each year can be solved alone and still give a bound.

With a price π[year, site, state] that the year pays and the site's own timeline earns, and a price μ[year] on a change:

    present cost ≥ Σ_year min (weight·running cost + π) + Σ_site min (one-off costs + μ − π) − Σ_year μ·most

That holds at any π and any μ ≥ 0. A linear programme over the known networks proposes better ones.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, Vector
from fuzzyhub.core.terms.site_states import CLOSED, OPEN
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.program import Program
from fuzzyhub.solve.roadmap.pool import Pool

# A price moves only if each unit of that raises the bound by this much.
_INERTIA = 0.03
_SIZE = 1e4


@dataclass(frozen=True, eq=False)
class Prices:
    on_states: Matrix
    on_changes: Vector

    @classmethod
    def spread(cls, pool: Pool) -> Self:
        """Each year pays its share of the one-off costs against today, as under a horizon."""
        costs, weights = pool.costs[np.arange(len(pool.sites)), pool.today], pool.years.weights
        return cls(np.multiply.outer(weights / weights.sum(), np.nan_to_num(costs, posinf=0)), np.zeros(len(weights)))

    def timelines(self, pool: Pool) -> float:
        """The part of the bound that the sites' own cheapest timelines give."""
        totals = np.where(np.arange(pool.costs.shape[1]) == np.array(pool.today)[:, None], 0.0, np.inf)
        for year, price in enumerate(self.on_changes):
            steps = pool.years.upfront[year] * pool.costs + price * pool.changes
            totals = np.where(
                pool.allowed[year], (totals[:, :, None] + steps).min(axis=1) - self.on_states[year], np.inf
            )
        return float(totals.min(axis=1).sum() - self.on_changes.sum() * (pool.years.outlook.max_changes or 0))

    def improved(self, pool: Pool, reach: float, stop: Stop) -> "Prices | None":
        """The best for the known networks, within `reach` of these. None if the timelines alone cannot be met."""
        years, values, states = pool.years, pool.values(), np.array(pool.footprints)
        sites = np.arange(len(pool.sites))
        scale = _SIZE / (float(years.weights @ values.min(axis=1)) or 1.0)
        program, shape = Program(), (years.count, len(sites), pool.costs.shape[1])
        # For each year, site and state: what the year's networks have of it is what the site's timeline has.
        links = program.add_rows(int(np.prod(shape)), 0.0, 0.0).reshape(shape)
        for year, whole in enumerate(program.add_rows(years.count, 1.0, 1.0)):
            known = np.flatnonzero(np.isfinite(values[year]))
            shares = program.add_columns(
                scale * years.weights[year] * (values[year, known] - values[year].min()), np.inf
            )
            program.add_entries(whole, shares)
            program.add_entries(links[year, sites, states[known]], shares[:, None])
        changes = self._add_timelines(program, pool, links, scale)
        self._add_inertia(program, pool, links, scale, reach)
        if (answer := program.solve(stop)).values is None:
            return None
        return Prices(-answer.duals[links] / scale, np.maximum(-answer.duals[changes] / scale, 0.0))

    def _add_inertia(self, program: Program, pool: Pool, links: Indices, scale: float, reach: float) -> None:
        """Slack on the links keeps their duals near these prices. That of being closed stays as it is.

        A year's prices of all new sites may also move together. Or the year would just turn to a site's neighbour.
        """
        is_hub, today = np.arange(links.shape[2]) >= OPEN, np.array(pool.today)
        is_new = is_hub & (today == CLOSED)[:, None]
        sizes = np.where(is_new, pool.costs[np.arange(len(today)), today], 0.0)
        sizes = sizes / sizes[is_new].mean() if sizes.any() else is_new.astype(float)
        together = program.add_rows(len(links), 0.0, 0.0)
        for sign in (1, -1):
            program.add_entries(together, program.add_columns(np.full(len(links), 3 * scale * reach), np.inf), sign)
            for margin, most in ((0.0, np.where(is_hub, _INERTIA, np.inf)), (scale * reach, np.inf)):
                costs, uppers = np.broadcast_arrays(sign * scale * self.on_states + margin, most)
                slack = program.add_columns(costs.ravel(), uppers.ravel()).reshape(links.shape)
                program.add_entries(links, slack, -sign)
                program.add_entries(together[:, None, None], slack, sign * sizes)

    @staticmethod
    def _add_timelines(program: Program, pool: Pool, links: Indices, scale: float) -> Indices:
        """A unit flows through each site's states from year to year. Returns the rows that count the changes."""
        years, most, sites = pool.years, pool.years.outlook.max_changes, np.arange(len(pool.sites))
        starts = np.zeros(links.shape)
        starts[0, sites, pool.today] = 1
        leaving = program.add_rows(starts.size, starts.ravel(), starts.ravel()).reshape(links.shape)
        changes = program.add_rows(years.count, upper=np.inf if most is None else most)
        for year in range(years.count):
            site, before, after = np.nonzero(np.isfinite(pool.costs) & pool.allowed[year][:, None, :])
            steps = program.add_columns(scale * years.upfront[year] * pool.costs[site, before, after], np.inf)
            program.add_entries(leaving[year, site, before], steps)
            program.add_entries(links[year, site, after], steps, -1.0)
            program.add_entries(changes[year], steps, pool.changes[site, before, after].astype(float))
            if year + 1 < years.count:
                program.add_entries(leaving[year + 1, site, after], steps, -1.0)
        return changes
