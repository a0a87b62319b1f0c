import pytest

from fuzzyhub.solve.auto.case import instance
from fuzzyhub.solve.auto.networks.local_search import LocalSearch
from fuzzyhub.solve.auto.tree import branching, closing, explore, search


@pytest.fixture
def no_shortcuts(monkeypatch):
    """Small cases are normally closed by listing them. This sends them through the bound and the branching."""
    monkeypatch.setattr(closing, "_LISTING_WORK", 0)
    monkeypatch.setattr(instance, "_MOST_ALLOCATIONS_TO_LIST", 1)
    monkeypatch.setattr(branching, "_FEWEST_SITES_TO_SPLIT_RANKS", 0)


@pytest.fixture
def no_head_start(monkeypatch):
    """Without local search the first network is poor, so a bound that prunes too much loses the optimum."""
    monkeypatch.setattr(LocalSearch, "descend", lambda _search, start, **_: start)
    monkeypatch.setattr(LocalSearch, "shake", lambda _search, best, *_: best)
    monkeypatch.setattr(LocalSearch, "polished", lambda _search, hubs, *_: hubs)


@pytest.fixture
def as_if_large(monkeypatch):
    """The coarse bound, and diving for want of memory."""
    monkeypatch.setattr(explore, "_MOST_PATH_CELLS", 0)
    monkeypatch.setattr(search, "memory_budget", lambda _size: 0)
