import pytest

from fuzzyhub.solve.auto import branching, explore, instance


@pytest.fixture
def no_shortcuts(monkeypatch):
    """Small cases are normally closed by listing them. This sends them through the bound and the branching."""
    monkeypatch.setattr(explore, "_LISTING_WORK", 0)
    monkeypatch.setattr(branching, "_FEWEST_SITES_TO_SPLIT_RANKS", 0)
    monkeypatch.setattr(instance, "_MOST_ALLOCATIONS_TO_LIST", 1)
