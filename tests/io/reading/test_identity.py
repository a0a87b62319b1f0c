"""What makes a site: namesakes, shared ids, and the places that the flows give."""

import pytest

from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions, read_dataset

APART = {
    "descriptions of both ends": (
        "Plant,Plant description,Customer,Customer description,Qty\nA1,Metz,A1,Brest,5\n",
        {("A1, Metz", "A1, Brest"): 5},
    ),
    "a bare name beside each id": ("from,Name,to,Name,Qty\n7,Metz,7,Brest,5\n", {("7, Metz", "7, Brest"): 5}),
    "German parties": ("Lager-Nr;Filial-Nr;Menge\n1;1;5\n", {("Lager 1", "Filial 1"): 5}),
    "a state in the last column": (
        "from,to,lbs,State\nReno,Salem,1,OR\nReno,Salem,5,MA\nReno,Waco,2,TX\n",
        {("Reno", "Salem, OR"): 1, ("Reno", "Salem, MA"): 5, ("Reno", "Waco"): 2},
    ),
    "a province under another word for the end": (
        "from,to,Consignee province,t\nLaval,Windsor,ON,4\nLaval,Windsor,NS,5\n",
        {("Laval", "Windsor, ON"): 4, ("Laval", "Windsor, NS"): 5},
    ),
    "one chain in many cities": (
        "from,to,City,Qty\nA,Bolt,Metz,5\nA,Bolt,Brest,6\nA,Bolt,Nice,1\n",
        {("A", "Bolt, Metz"): 5, ("A", "Bolt, Brest"): 6, ("A", "Bolt, Nice"): 1},
    ),
    "numbered parties": (
        "Depot No,Customer No,Cases\n1,1,5\n2,1,7\n",
        {("Depot 1", "Customer 1"): 5, ("Depot 2", "Customer 1"): 7},
    ),
    "numbered parties in a matrix": (
        "Plant / Store,1,2,3\n1,4,0,0\n2,0,6,1\n",
        {("Plant 1", "Store 1"): 4, ("Plant 2", "Store 2"): 6, ("Plant 2", "Store 3"): 1},
    ),
    "an id with a name at each end": (
        "from id,from name,to id,to name,kg\n7,Metz,7,Brest,5\n",
        {("7, Metz", "7, Brest"): 5},
    ),
    "an id in two cities": (
        "from,to id,to city,kg\nA,K1,Metz,5\nA,K1,Brest,6\nA,K1,,1\n",
        {("A", "K1, Metz"): 6, ("A", "K1, Brest"): 6},
    ),
    "a chain with an address beside it": (
        "Plant,Customer,City,Qty\nA,Bolt,Metz,5\nA,Bolt,Brest,6\nA,Crux,Pau,1\nA,Dyna,Nice,1\n",
        {("A", "Bolt, Metz"): 5, ("A", "Bolt, Brest"): 6, ("A", "Crux"): 1, ("A", "Dyna"): 1},
    ),
    "cities in two states, at two ends": (
        "from,from state,to,to state,kg\nAurora,CO,B,TX,1\nB,Texas,Aurora,IL,2\n",
        {("Aurora, CO", "B"): 1, ("B", "Aurora, IL"): 2},
    ),
    "cities in two countries": (
        "origin city,origin country,dest city,dest country,t\nCórdoba,ES,X,DE,1\nCórdoba,AR,X,Germany,2\n",
        {("Córdoba, ES", "X"): 1, ("Córdoba, AR", "X"): 2},
    ),
    "a town's postcodes, and its namesake's": (
        "from city,from zip,to city,qty\nSalem,97301,B,1\nSalem,97302,B,1\nSalem,01970,B,4\n",
        {("Salem, 97301", "B"): 2, ("Salem, 01970", "B"): 4},
    ),
    "a name at two points": (
        "from,to,to lat,to lon,kg\nA,Yard,50,8,1\nA,Yard,50.01,8,1\nA,Yard,41,2,5\n",
        {("A", "Yard, 50 8"): 2, ("A", "Yard, 41 2"): 5},
    ),
    "a plant before its warehouse": ("Warehouse No,Plant No,Qty\n1,1,5\n", {("Plant 1", "Warehouse 1"): 5}),
    "states under ST": (
        "Origin City,Origin ST,Dest City,Dest ST,Loads\nColumbus,OH,B,TX,4\nColumbus,GA,B,TX,5\n",
        {("Columbus, OH", "B"): 4, ("Columbus, GA", "B"): 5},
    ),
    "one city as plant and customer": ("Plant,Customer,t\nMetz,Metz,1\n", {("Metz", "Metz"): 1}),
    "two spellings of a name": (
        "from,to id,to name,kg\nA,9,Acme,1\nA,9,ACME Ltd.,2\n",
        {("A", "9"): 3},
    ),
}


@pytest.mark.parametrize(("text", "flows"), APART.values(), ids=APART)
def test_namesakes_are_told_apart(flows_of, text, flows):
    assert flows_of(text) == flows


def test_nothing_is_merged_or_split_in_silence(flows_of):
    flows_of(APART["two spellings of a name"][0])
    assert '"Acme", "ACME Ltd."' in flows_of.notices
    text = APART["numbered parties"][0]
    flows_of(text)
    assert "--namesakes merge" in flows_of.notices
    assert flows_of(text, ReadOptions(namesakes="merge")) == {("1", "1"): 5, ("2", "1"): 7}


def test_an_id_with_two_names_at_one_end_is_a_question(flows_of):
    text = "from,to id,to name,kg\nA,9,Acme,1\nA,9,Bolt,2\n"
    with pytest.raises(Question, match='"Acme" and "Bolt"'):
        flows_of(text)
    assert flows_of(text, ReadOptions(namesakes="split")) == {("A", "9, Acme"): 1, ("A", "9, Bolt"): 2}


def test_sites_chosen_by_state_are_not_split_by_city(flows_of):
    text = "from city,from state,to city,to state,kg\nWaco,TX,Reno,NV,1\nDallas,TX,Elko,NV,2\n"
    assert flows_of(text, columns={"origin": "from state", "destination": "to state"}) == {("TX", "NV"): 3}


def test_a_list_of_all_sites_says_that_a_number_is_one_site(read):
    assert read("Plant,Customer,t\n1,1,5\n1,2,7\n", sites="id,x,y\n1,0,0\n2,3,4\n").sites.ids == ("1", "2")


@pytest.mark.parametrize("header", ["Warehouse ID,Store ID,t", "from,to,t"])
def test_tables_of_each_role_say_that_it_is_two(header):
    tables = {"warehouses.csv": "id,x,y\n1,0,0\n2,9,9\n", "stores.csv": "id,x,y\n1,3,4\n2,6,8\n"}
    sites = [Source(name, text.encode()) for name, text in tables.items()]
    dataset = read_dataset(Source("f.csv", f"{header}\n1,1,5\n1,2,7\n".encode()), sites=sites)
    assert (dataset.flows * dataset.costs).sum() == 5 * 5 + 7 * 10


def test_a_table_of_sites_may_hold_the_namesakes_too(read):
    sites = "type,id,x,y\nwarehouse,1,0,0\nstore,1,3,4\n"
    assert read("Warehouse,Store,t\n1,1,5\n", sites=sites).costs[0, 1] == 5
    sites = "city,state,x,y\nAurora,CO,0,0\nAurora,IL,3,4\n"
    assert read("from,from state,to,to state,t\nAurora,CO,Aurora,IL,1\n", sites=sites).costs[0, 1] == 5


LYON_PARIS = {
    "cities beside ids": "src_id,src_city,dst_id,dst_city,kg\nW,Lyon,K,Paris,5\n",
    "glued headers": "originname,origincity,destinationname,destinationcity,qty\nW,Lyon,K,Paris,5\n",
    "bare cities after each end": "Shipper,City,Consignee,City,kg\nW,Lyon,K,Paris,5\n",
    "points in one cell": 'From,To,From coords,To coords,kg\nW,K,"45.75, 4.85","48.85, 2.35",5\n',
    "points alone": 'Pickup GPS,Dropoff GPS,kg\n"45.75, 4.85","48.85, 2.35",5\n',
    "points as the labels": 'From,To,kg\n"45.75, 4.85","48.85, 2.35",5\n',
    "axes alone": "start_lng,start_lat,end_lng,end_lat,trips\n4.85,45.75,2.35,48.85,5\n",
    "numbered axes": "lat1,lon1,lat2,lon2,trips\n45.75,4.85,48.85,2.35,5\n",
    "bare axes after each end": "From,Lat,Lon,To,Lat,Lon,kg\nW,45.75,4.85,K,48.85,2.35,5\n",
    "loading and unloading": "Loading place,Unloading place,Pallets\nLyon,Paris,5\n",
    "a location beside each end": "Origin,Origin location,Destination,Destination location,kg\nW,Lyon,K,Paris,5\n",
    "an arrow": "Relation,kg\nLyon → Paris,5\n",
    "a hyphen under Route": "Route,kg\nLYS-CDG,5\n",
    "both ends in the header": "From - To,kg\nLyon / Paris,5\n",
    "postcodes": "Pickup postcode,Pickup country,Drop postcode,Drop country,kg\n69001,FR,75001,FR,5\n",
    "addresses": 'From,To,kg\n"12 rue Neuve, 69001 Lyon","3 rue Haute, 75001 Paris",5\n',
}


@pytest.mark.parametrize("text", LYON_PARIS.values(), ids=LYON_PARIS)
def test_places_that_the_flows_give_are_used(read, text):
    dataset = read(text)
    assert dataset.flows.tolist() == [[0, 5], [0, 0]]
    assert dataset.costs[0, 1] == pytest.approx(400, abs=15)


@pytest.mark.parametrize(
    "text",
    [
        "Account,Town,Qty\nAcme,Paris,5\n",
        "customer_id,customer_name,product,city,units\n7,Acme,milk,Paris,5\n",
        "Latitude,Longitude,Demand\n48.85,2.35,5\n",
        "Ship-to,Postcode,Country,kg\n4711,75001,France,5\n",
    ],
)
def test_places_that_a_demand_list_gives_are_used(read, text):
    assert read(text, factory="Lyon").costs[0, 1] == pytest.approx(400, abs=15)


def test_places_are_used_when_flags_name_the_ids():
    flows = Source("f.csv", b"werks,kunnr,Origin city,Destination city,kg\nW,K,Lyon,Paris,5\n")
    options = ReadOptions(flows=TableOptions(columns={"origin": "werks", "destination": "kunnr"}))
    assert read_dataset(flows, options=options).costs[0, 1] == pytest.approx(400, abs=15)


def test_nameless_degrees_are_known_by_falling_on_towns(read):
    flows, rows = "from,to,t\n1,2,1\n2,3,1\n", "1,4.8357,45.7640\n2,2.3522,48.8566\n3,5.3698,43.2965\n"
    assert read(flows, sites="id,x,y\n" + rows).costs[0, 1] == pytest.approx(392, abs=2)
    with pytest.raises(Question, match="--coordinates swapped"):
        read(flows, sites="id,y,x\n" + rows)
    assert not read(flows, sites="id,x,y\n1,0.123,0.456\n2,3.123,4.456\n3,-20.111,1.222\n").sites.geographic


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Description", "milk", "tea"), ("State", "open", "closed"), ("Delivery no", "801", "802")],
)
def test_what_describes_a_shipment_makes_no_site(flows_of, header, first, second):
    assert flows_of(f"Plant,Customer,{header},Qty\nP,A,{first},1\nP,A,{second},2\n") == {("P", "A"): 3}


def test_a_bare_delivery_beside_two_parties_is_a_question(flows_of):
    with pytest.raises(Question, match="destination=Store"):
        flows_of("Warehouse,Store,Delivery,Units\nW,A,Express,1\nW,B,Standard,2\n")


@pytest.mark.parametrize(
    ("flows", "sites", "columns"),
    [
        ("from,to,olat,olon,dlat,dlon,qty\na,b,53.8,-1.55,53.48,-2.24,1\n", None, {}),
        ("Origin,Destination,Pickup postcode,Delivery postcode,qty\na,b,LS1 4AP,M1 1AE,1\n", None, {}),
        ("from,to,qty\na,b,1\n", 'Site,Address\na,"1 High St, Leeds LS1 4AP"\nb,"2 Low St, Manchester M1 1AE"\n', {}),
        (
            "Lab ID,Lab postcode,Clinic ID,Clinic postcode,qty\na,LS1 4AP,b,M1 1AE,1\n",
            None,
            {"origin": "Lab ID", "destination": "Clinic ID"},
        ),
    ],
)
def test_places_are_found_in_any_column(flows, sites, columns):
    sources = Source("f.csv", flows.encode()), None, sites and Source("s.csv", sites.encode())
    points = read_dataset(*sources, ReadOptions(flows=TableOptions(columns=columns))).sites.coordinates
    assert points.ravel() == pytest.approx([-1.55, 53.8, -2.24, 53.48], abs=0.05)
