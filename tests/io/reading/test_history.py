from datetime import date

import numpy as np
import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import Question
from fuzzyhub.io.reading.history.dates import parse_date


@pytest.fixture
def read(read):
    """Each lane's own percentiles show most plainly which periods were found."""
    return lambda *tables, **options: read(*tables, **{"percentiles_of": "lanes", **options})


SITES = "id,x,y\nA,0,0\nB,3,4\nC,3,0\n"


def shipments(*dates, header="date"):
    return f"{header};from;to;qty\n" + "".join(f"{day};A;B;{10 * n}\n" for n, day in enumerate(dates, start=1))


@pytest.mark.slow
@pytest.mark.parametrize(
    "dates",
    [
        ("2024-01-05", "2024-02-20 13:45:00", "2024-04-09T08:00:00Z"),
        ("05/01/2024", "20/02/2024", "09/04/2024"),
        ("1/5/24 1:05 PM", "2/20/24", "4/9/24"),
        ("5.1.2024", "20.2.2024", "9.4.2024"),
        ("5 Jan 2024", "Tuesday, February 20th, 2024", "09-APR-24"),
        ("20240105", "20240220", "20240409"),
        ("45296", "45342", "45391.5"),
        ("2023-12", "2024-01", "2024-03"),
        ("Jan-24", "Feb-24", "Apr-24"),
        ("2023-Q4", "Q1 2024", "2024Q3"),
        ("2023-W52", "2024-W01", "2024-W03"),
        ("2024-01-01", "2024-01-08", "2024-01-22"),
        ("2020", "2021", "2023"),
        ("۱۴۰۲/۰۲/۳۱", "1402/03/10", "1402/05/01"),
        ("1", "2", "4"),
        ("5. März 2024", "7. April 2024", "9. Juni 2024"),
        ("janv.-24", "févr.-24", "avr.-24"),
        ("فروردین 1402", "اردیبهشت 1402", "تیر 1402"),
        ("2024年1月", "2024年2月", "2024年4月"),
        ("2024-01-05-13.45.00", "05FEB2024:10:00:00", "20240409134500"),
        ("KW 01/2024", "KW 02/2024", "KW 04/2024"),
        ("Jan", "Feb", "Apr"),
        ("Week 9", "Week 10", "Week 12"),
    ],
)
def test_four_periods_of_which_one_is_empty(read, dates):
    dataset = read(shipments(*dates, header="period"), sites=SITES, history="type1")
    assert [dataset.corners["low"][0, 1], dataset.flows[0, 1], dataset.corners["high"][0, 1]] == pytest.approx(
        [3, 15, 27]
    )


def test_a_month_and_its_year_in_two_columns(read):
    flows = shipments("2023;12", "2024;1", "2024;3", header="Year;Month")
    assert read(flows, sites=SITES, history="type1").flows[0, 1] == 15


@pytest.mark.parametrize(
    ("header", "dates", "unit"),
    [
        ("week", ("202401", "202402", "202403", "202404"), "week"),
        ("week", ("51", "52", "1", "2"), "week"),
        ("month", ("Nov", "Dec", "Jan", "Feb"), "month"),
        ("quarter", ("2023-4", "2024-1", "2024-2", "2024-3"), "quarter"),
        ("date", ("2024-01-01", "2024-01-15", "2024-01-29", "2024-02-12"), "2-week period"),
    ],
)
def test_four_periods_in_a_row(read, header, dates, unit):
    dataset = read(shipments(*dates, header=header), sites=SITES, history="type1")
    assert dataset.flows[0, 1] == 25
    assert any(f"each flow is per {unit}" in notice for notice in dataset.notices)


def test_numbered_weeks_can_be_read_by_week_only(read):
    flows = shipments("1", "2", header="week")
    assert read(flows, sites=SITES, history="type1", period="week").flows[0, 1] == 15
    with pytest.raises(InputError, match="cannot be regrouped by month"):
        read(flows, sites=SITES, history="type1", period="month")


def test_a_column_for_each_period(read):
    flows = "from,to,Jan,Feb,Mar,Apr,Total\nA,B,10,20,,30,60\nB,C,1,2,3,4,10\nTotal,,11,22,3,34,70\n"
    dataset = read(flows, sites=SITES, history="type1")
    assert (dataset.flows[0, 1], dataset.flows[1, 2], dataset.flows.sum()) == (15, 2.5, 17.5)
    with pytest.raises(InputError, match='row 3: "x" is not a number'):
        read(flows.replace("1,2,3", "1,x,3"), sites=SITES, history="type1")


def test_periods_without_any_shipment_are_pointed_out(read):
    notices = read(shipments("2024-01", "2024-02", "2024-04"), sites=SITES, history="type1").notices
    assert any("1 of the 4 months had no shipment" in notice for notice in notices)


def test_a_short_year_that_may_come_first_is_a_question(read):
    flows = shipments("24-01-15", "24-02-20", "24-04-17")
    with pytest.raises(Question, match="--date-order year-first"):
        read(flows, sites=SITES, history="type1")
    assert read(flows, sites=SITES, history="type1", date_order="year-first").flows[0, 1] == 15


def test_dates_add_up_unless_a_history_is_asked_for(read):
    dataset = read(shipments("2024-01-05", "someday"), sites=SITES)
    assert (dataset.flows[0, 1], dataset.corners) == (30, {})


def test_day_or_month_first_is_a_question(read):
    flows = shipments("01/01/2024", "01/02/2024", "02/02/2024")
    with pytest.raises(Question, match="--date-order day-first"):
        read(flows, sites=SITES, history="type1")
    for order, high in (("day-first", 50), ("month-first", 30)):
        options = {"date_order": order, "period": "month", "percentiles": (0, 25, 75, 100)}
        assert read(flows, sites=SITES, history="type1", **options).corners["high"][0, 1] == high


@pytest.mark.parametrize(
    ("dates", "period", "cause"),
    [
        (("2024-01-05", "2024-02-30"), None, "row 3.*not a date"),
        (("13/01/2024", "14/01/2024", "01/15/2024"), None, "row 4.*not a date"),
        (("2024-01-05", ""), None, "row 3.*blank"),
        (("2024-01-05", "2024-01-06"), "month", "covers one month"),
        (("2024-01", "2024-02"), "week", "cannot be split"),
        (("2024-01-05", "2024-03-06"), "day", "longer period"),
    ],
)
def test_a_history_that_cannot_be_used(read, dates, period, cause):
    with pytest.raises(InputError, match=cause):
        read(shipments(*dates), sites=SITES, history="type1", period=period)


@pytest.mark.parametrize(
    ("iranian", "gregorian"),
    [("1403/01/01", date(2024, 3, 20)), ("1404/01/01", date(2025, 3, 21)), ("1357/11/22", date(1979, 2, 11))],
)
def test_iranian_dates(iranian, gregorian):
    assert parse_date(iranian).ordinal == gregorian.toordinal()


@pytest.mark.parametrize("seed", range(10))
def test_corners_are_the_percentiles_of_the_dense_history(read, seed):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.integers(9, size=120), rng.integers(3, size=(120, 2)), rng.integers(1, 99, 120)])
    rows[:2, :3] = (0, 0, 1), (8, 1, 2)
    dense = np.zeros((9, 3, 3))
    np.add.at(dense, tuple(rows[:, :3].T), rows[:, 3])
    text = "week,from,to,qty\n" + "".join(f"{week},{'ABC'[i]},{'ABC'[j]},{qty}\n" for week, i, j, qty in rows)
    dataset = read(text, sites=SITES, history="type2", percentiles=(5, 30, 80, 100))
    found = {**dataset.corners, "likely": dataset.flows}
    for name, percentile in {"low": 5, "inner_low": 30, "likely": 50, "inner_high": 80, "high": 100}.items():
        np.testing.assert_allclose(found[name], np.percentile(dense, percentile, axis=0))
