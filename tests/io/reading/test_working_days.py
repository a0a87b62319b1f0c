"""A weekday operation, read by the working day."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from fuzzyhub import ReadOptions, read_dataset
from fuzzyhub.core.base.notices import Option

DAYS = [date(2024, 1, 1) + timedelta(days) for days in range(28)]
WEEKDAYS = [day for day in DAYS if day.weekday() < 5]


@pytest.fixture
def by(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(period, days):
        Path("flows.csv").write_text("date,from,to,pallets\n" + "".join(f"{day},A,B,100\n" for day in days))
        Path("sites.csv").write_text(
            "id,x,y,Capacity (pallets per night),Fixed cost per year\nA,0,0,150,1\nB,9,0,150,1\n"
        )
        return read_dataset("flows.csv", sites="sites.csv", options=ReadOptions(history="type1", period=period))

    return read


@pytest.mark.parametrize(("period", "unit"), [("working-day", "working day"), ("night", "night")])
def test_weekends_and_holidays_are_no_periods(by, period, unit):
    dataset = by(period, [day for day in WEEKDAYS if day.day != 10])
    history = dataset.lanes.history
    assert (history.unit, len(history.labels), history.flows.mean()) == (unit, 19, 100)
    assert (dataset.sites.periods_covered("opening_costs"), dataset.sites.periods_covered("capacities")) == (252, 1)
    assert not [notice for notice in dataset.notices if notice.weight == "warning"]


def test_a_weekends_flow_goes_with_the_next_working_day(by):
    dataset = by("working-day", DAYS)
    assert dataset.lanes.history.flows[:, 0].tolist() == [100] * 5 + [300, 100, 100, 100, 100] * 2 + [
        300,
        100,
        100,
        100,
        300,
    ]
    assert any("8 weekend days" in notice for notice in dataset.notices)


def test_many_idle_weekdays_are_no_holidays(by):
    assert by("working-day", [day for day in WEEKDAYS if day.weekday() != 2]).lanes.history.flows.mean() == 80


def test_idle_weekends_read_by_the_day_get_a_warning(by):
    for days, is_warned in ((WEEKDAYS, True), (DAYS, False)):
        assert any(Option("period", "working-day") in notice.options for notice in by("day", days).notices) == is_warned


def test_a_capacity_for_a_night_is_converted_for_a_week(by):
    assert 150 / by("week", WEEKDAYS).sites.periods_covered("capacities") == pytest.approx(150 * 252 / 52)
