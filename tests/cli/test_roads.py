from pathlib import Path

import pandas as pd
import pytest

FLOWS = "from,to,flow\nLondon,Dublin,10\nDublin,Paris,20\nParis,London,5\n"
SITES = "id,lat,lon\nLondon,51.51,-0.13\nDublin,53.35,-6.26\nParis,48.85,2.35\n"
SOLVE = "solve --flows flows.csv --sites sites.csv --hubs 1 --open London --chi 1 --delta 1"


@pytest.fixture(autouse=True)
def files(run):
    Path("flows.csv").write_text(FLOWS)
    Path("sites.csv").write_text(SITES)


@pytest.mark.slow
def test_the_written_table_gives_the_bill_of_roads(run, answer):
    assert run("distances --sites sites.csv --output km.csv")[0] == 0
    km = pd.read_csv("km.csv", index_col=0)
    by_road = answer(f"{SOLVE} --roads")
    assert by_road["distances"] == "roads"
    assert by_road["crisp"]["total_cost"] == pytest.approx(30 * km.London.Dublin + 25 * km.London.Paris)
    assert answer(f"{SOLVE} --costs km.csv")["crisp"]["total_cost"] == pytest.approx(by_road["crisp"]["total_cost"])


def test_a_study_takes_roads_and_fares_in_a_further_scenario(answer):
    trucks = "--collection-rate 1,10,0.5 --delivery-rate 1,10,0.5"
    before = answer(f"solve --flows flows.csv --sites sites.csv --hubs 1 --open London {trucks} --save plan.fuzzyhub")
    by_road = answer("solve plan.fuzzyhub --roads --name Roads --save plan.fuzzyhub")
    with_fare = answer("solve plan.fuzzyhub --scenario Roads --crossing-cost 100")
    assert with_fare["crisp"]["total_cost"] - by_road["crisp"]["total_cost"] == pytest.approx(55 * 100 / 5)
    again = answer("solve plan.fuzzyhub")
    assert (again["distances"], again["crisp"], again["seconds"]) == ("straight", before["crisp"], 0)


def test_sites_given_by_name_are_placed_and_one_at_sea_is_named(run):
    Path("sites.csv").write_text("id,country,lat,lon\nLyon,FR,,\nNantes,FR,,\n=Buoy,,45.5,-5\n")
    code, _, notices = run("distances --sites sites.csv --roads --output km.csv")
    km = pd.read_csv("km.csv", index_col=0)
    assert code == 0 and "does not reach =Buoy" in notices
    assert 580 < km.Lyon.Nantes < 720 and km.columns[2] == "'=Buoy"


@pytest.mark.parametrize("command", [f"{SOLVE} --roads", "distances --sites sites.csv --output km.csv"])
def test_plane_coordinates_are_an_error(run, command):
    Path("sites.csv").write_text("id,x,y\nLondon,0,0\nDublin,300,400\nParis,900,0\n")
    code, _, error = run(command)
    assert code == 2 and "latitude and longitude" in error
    assert not Path("km.csv").exists()
