"""`highs` and `paper` on numbers of extreme size, and what they say when HiGHS cannot cope."""

import numpy as np
import pytest

from fuzzyhub import Dataset, InputError, Settings, solve_network
from fuzzyhub.solve.models import whole
from fuzzyhub.solve.models.highs import Answer
from tests.general_cases import assert_proven
from tests.random_cases import enumerated, plane_dataset, random_case

pytestmark = pytest.mark.parametrize("engine", ["highs", "paper"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(600, 615))
def test_values_that_span_many_orders_of_magnitude_are_proven(seed, engine):
    dataset, settings, weights = random_case(seed, sizes=(3, 6), engine=engine)
    flows, costs = 10.0 ** np.random.default_rng(seed).integers(-9, 10, (2, *dataset.flows.shape))
    dataset = Dataset(dataset.sites, dataset.flows * flows, dataset.costs * costs)
    optimum = min(enumerated(dataset, settings, weights).values())
    assert_proven(solve_network(dataset, settings).crisp, optimum, settings.gap)


def test_giving_up_early_is_not_called_a_time_limit(engine, monkeypatch):
    monkeypatch.setattr(whole, "solve_model", lambda *_: (None, Answer(None, 0.0, ended=True)))
    with pytest.raises(InputError, match=f"The {engine} engine stopped at a gap of 100% .* HiGHS's precision"):
        solve_network(plane_dataset(5), Settings(hubs=2, engine=engine))
