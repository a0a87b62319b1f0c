import numpy as np
import pytest

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.io.reading import ReadOptions, read_dataset
from fuzzyhub.io.reading.joining.assemble import open_table
from fuzzyhub.io.reading.lanes.layout import read_lanes
from fuzzyhub.io.reading.loading import load


@pytest.fixture
def real(shared_data):
    return shared_data / "real_files"


def test_swiss_moves(real):
    dataset = read_dataset(real / "swiss_flows.csv", sites=real / "swiss_locations.csv")
    assert (len(dataset.sites), dataset.flows.sum(), np.trace(dataset.flows)) == (26, 521510, 376384)


def test_bananas_match_by_id_and_go_the_right_way(real):
    dataset = read_dataset(real / "flows_bananas_SA_2019.csv", sites=real / "nodes_bananas_SA_2019.csv")
    assert (len(dataset.sites), dataset.flows.sum(), dataset.sites.geographic) == (9, 731708, True)
    assert dataset.flows[dataset.sites.index("Ecuador")].sum() == 495549


@pytest.mark.parametrize(
    ("name", "km", "total"), [("ilmesafe_cp1254.csv", 966, 4930914), ("ilmesafe.xls", 973, 4936336)]
)
def test_turkish_distances(real, name, km, total):
    lanes = read_lanes(open_table(load(real / name), "costs", ReadOptions()))
    assert (len(lanes.ids), np.nansum(lanes.values)) == (81, total)
    lane = (lanes.origins == lanes.ids.index("ADANA")) & (lanes.destinations == lanes.ids.index("AĞRI"))
    assert lanes.values[lane].tolist() == [km]


def test_the_turkish_workbook_gives_tr81(real, shared_data):
    book = read_dataset(real / "Turkish_network.xls")
    clean = read_dataset(*(shared_data / "tr81" / f"{kind}.csv" for kind in ("flows", "costs", "sites")))
    assert book.sites.ids == clean.sites.ids
    np.testing.assert_allclose(book.flows, clean.flows, rtol=1e-8)
    np.testing.assert_array_equal(book.costs, clean.costs)
    np.testing.assert_allclose(book.sites.coordinates, clean.sites.coordinates, atol=1)


def test_the_census_report_is_refused(real):
    with pytest.raises(InputError, match="printed report"):
        read_dataset(real / "State_to_State_Migrations_Table_2019.xls")
