import pytest

import fuzzyhub as fh

SITES = "id,x,y,type,capacity,unit_cost\nP,0,0,plant,50,3\nQ,9,0,plant,,4\nA,1,1,customer,,\nB,8,1,customer,,\n"
PRODUCTS = "plant,product,unit_cost,capacity\nP,Milk,5,20\nQ,milk,6,\nQ,Cheese,9,\n"


def read(tmp_path, demand, products=PRODUCTS):
    for name, text in {"demand": demand, "sites": SITES, "products": products}.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return fh.read_dataset(tmp_path / "demand.csv", sites=tmp_path / "sites.csv", products=tmp_path / "products.csv")


@pytest.mark.parametrize(
    "demand", ["customer,product,demand\nA,Milk,6\nA,Cheese,2\nB,MILK,5\n", "customer,Milk,Cheese\nA,6,2\nB,5,\n"]
)
def test_demand_by_product_is_a_column_or_a_column_for_each(tmp_path, demand):
    dataset = read(tmp_path, demand)
    products, sites = dataset.products, dataset.sites
    assert dataset.lanes.flows.tolist() == [8, 5]
    assert products.mix(sites)[[sites.index("A"), sites.index("B")], products.names.index("Milk")].tolist() == [0.75, 1]
    assert products.makings[:2] == (("P", "Milk", 5, 20), ("Q", "Milk", 6, None))
    assert sites.unit_costs[dataset.plant_sites].tolist() == [3, 4]
    assert sites.opening_costs is None


@pytest.mark.parametrize(
    "demand", ["customer,product,demand\nA,Milk,6\nB,Eggs,2\n", "customer,Milk,Eggs\nA,6,\nB,,2\n"]
)
def test_a_product_that_no_plant_makes_is_an_error(tmp_path, demand):
    with pytest.raises(fh.InputError, match='No plant makes "Eggs", which is 25'):
        read(tmp_path, demand)


def test_an_unknown_plant_is_named_with_its_row(tmp_path):
    with pytest.raises(fh.InputError, match=r'row 5.*"R" is not one of the plants'):
        read(tmp_path, "customer,Milk,Cheese\nA,6,2\nB,5,\n", PRODUCTS + "R,Milk,1,\n")
