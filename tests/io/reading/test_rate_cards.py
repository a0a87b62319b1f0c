"""Rate cards, as lists and matrices."""

from math import inf

import numpy as np
import pytest

from fuzzyhub import InputError, RateCard, read_rate_card
from fuzzyhub.io.reading import Source

BANDS = ((50, 1, 30), (50, 2.5, 55), (100, 1, 42), (100, 2.5, 80), (inf, 1, 70), (inf, 2.5, 1200))
CARDS = {
    "list": "max_km,max_quantity,price\n50,1,30\n50,2.5,55\n100,1,42\n100,2.5,80\n,1,70\ninf,2.5,1200\n",
    "list in words": (
        "Rates 2025\nDistance;Weight;Price (EUR)\nup to 50;0-1;30\nup to 50;1-2,5;55\n51–100;0-1;42\n"
        "51–100;1-2,5;80\n> 100;0-1;70\n> 100;1-2,5;1.200,00\nFuel is not included.\n"
    ),
    "list with both ends": (
        "From km,To km,From tonnes,To tonnes,Price\n0,50,0,1,30\n0,50,1,2.5,55\n51,100,0,1,42\n51,100,1,2.5,80\n"
        "101,,0,1,70\n101,,1,2.5,1200\n"
    ),
    "matrix": "km \\ tonnes,1,2.5\n50,30,55\n100,42,80\n100+,70,1200\n",
    "matrix in words": "Distance,up to 1 t,≤ 2.5 t\nup to 50 km,€30,€55\n51 to 100 km,€42,€80\nover 100 km,€70,€1200\n",
    "matrix on its side": "Weight,0-50 km,51-100 km,> 100 km\n1,30,42,70\n2.5,55,80,1200\n",
    "matrix with remarks": "1 t,2.5 t,km,Remark\n30,55,50,\n42,80,1.0E+02,new\n70,1200,> 100,\n",
    "list with units": "max_km,max_quantity,price\nkm,t,EUR\n" + "".join("{},{},{}\n".format(*band) for band in BANDS),
    "matrix in kg": 'km,"up to 1,000 kg","1,001–2,500 kg"\n0–50,30,55\n51–100,42,80\n101 and over,70,1200\n',
}


def card(text, flow_unit="tonnes"):
    return read_rate_card(Source("card.csv", text.encode()), flow_unit)


@pytest.mark.parametrize("text", CARDS.values(), ids=CARDS)
def test_any_way_of_writing_a_card_gives_its_bands(text):
    assert card(text).bands == BANDS


def test_a_card_may_be_one_sheet_of_a_workbook(xlsx):
    rows = [["km", 1, 2.5], [50, 30, 55], [100, 42, 80], ["> 100", 70, 1200]]
    assert read_rate_card(xlsx({"Customers": [["id"], ["A"]], "Rate card": rows})).bands == BANDS


def test_miles_become_km():
    assert card("miles,1\n100,30\n").bands[0].max_km == pytest.approx(160.9344)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("km,1,2\n50,30,55\nfar,42,80\n", 'row 3, column A: "far" is not a band'),
        ("km,1,2\n50,30,-5\n", "row 2, column C: .* negative"),
        ("max_km,max_quantity,price\n50,1,30\n50,1,31\n", "2 prices for up to 50 km"),
        ("km,1,5,20\n50,30,22,15\n100,42,30,21\n", "seem to be for one unit"),
        ("km,tonnes,price per tonne\n50,1,30\n", "price of a whole shipment"),
        ("km,up to 2 pallets\n50,30\n", "in pallets, but the flows are in tonnes"),
        ("from,to,cost\nA,B,3\n", "not a rate card"),
        ("up to 1 t,up to 2 t,up to 5 t\n30,55,90\n", "none is left for the bands down the side"),
        ("max_km,max_quantity,price\n50,#DIV/0!,30\n", "row 2, column B: .* is not a band"),
    ],
)
def test_a_faulty_card_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        card(text)


def test_a_blank_price_is_named():
    blank = card("km,1,2\n50,,55\n")
    assert blank.bands == ((50, 2, 55),)
    assert blank.notices[0].weight == "warning"


@pytest.mark.parametrize(
    ("km", "quantity", "price"),
    [(50, 1, 30), (50.01, 1, 42), (0, 1.01, 55), (50, 5, 110), (50, 5.5, 140), (50, 7.5, 165), (900, 0, 0)],
)
def test_a_band_includes_its_limit_and_larger_shipments_go_as_full_loads_and_a_rest(km, quantity, price):
    assert RateCard(BANDS).price(np.array([km], float), np.array([quantity], float)) == [price]
