"""The `manufacturer` sample: an invented firm's two plants, 16 candidate warehouses and 120 customers."""

import numpy as np
import pandas as pd

from sample_data.places import cities, largest_cities

PLANTS = "Louisville KY, Wichita KS"
CANDIDATES = (
    "Scranton PA, Richmond VA, Charlotte NC, Atlanta GA, Orlando FL, Nashville TN, Dayton OH, Rockford IL, "
    "Des Moines IA, Fort Worth TX, Houston TX, Denver CO, Phoenix AZ, Riverside CA, Reno NV, Portland OR"
)
CUSTOMER_COUNT = 120
PALLETS_A_YEAR = 60_000


def tables() -> dict[str, pd.DataFrame]:
    """Customers are in the largest cities that lie well apart, and their demand grows with the population."""
    random = np.random.default_rng(7)
    customers = largest_cities("US", CUSTOMER_COUNT, km_apart=70, left_out=("AK", "HI")).assign(type="customer")
    size = customers["population"] ** 0.6 * random.lognormal(0, 0.3, CUSTOMER_COUNT)
    demand = (PALLETS_A_YEAR * size / size.sum()).round().astype(int)
    flows = pd.DataFrame({"customer": customers["id"], "demand (pallets per year)": demand})
    plants, candidates = _named(PLANTS, "plant").assign(type="plant"), _named(CANDIDATES, "DC").assign(type="candidate")
    candidates["fixed cost per year"] = 10_000 * random.integers(30, 56, len(candidates))
    sites = pd.concat([plants, candidates, customers]).astype({"fixed cost per year": "Int64"})
    return {"sites": sites[["id", "lat", "lon", "type", "fixed cost per year"]], "flows": flows}


def _named(places: str, role: str) -> pd.DataFrame:
    found = cities([(place[:-3], place[-2:]) for place in places.split(", ")], by="state")
    return found.assign(id=found["id"] + f" {role}")
