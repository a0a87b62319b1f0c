"""Matrices that come with labels, such as pandas DataFrames, put into the order of the sites."""

from typing import Any

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix, frozen_array
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import Sites, name_list, site_mask


def site_matrix(values: Any, sites: Sites, name: str, one_row: bool = False) -> Matrix:
    """A row and a column for each site, or only `one_row`. An axis with no labels is taken to be in order already."""
    array = frozen_array(values, None, name)
    if one_row:
        array = np.atleast_2d(array)
    axes = list(getattr(values, "axes", ()))
    if axes and array.ndim == 2:
        array = array[:, _order(axes[-1], sites, f"The columns of the {name}")]
        if not one_row:
            array = array[_order(axes[0], sites, f"The rows of the {name}")]
    return frozen_array(array, (1 if one_row else len(sites), len(sites)), name)


def _order(axis: Any, sites: Sites, what: str) -> Indices | slice:
    """Where each site stands on an axis whose labels are its id or its name."""
    labels = [str(label) for label in axis]
    if type(axis).__name__ == "RangeIndex" and labels == [str(place) for place in range(len(labels))]:
        return slice(None)
    named = site_mask(sites, labels, what)
    if not named.all():
        raise InputError(f"{what} leave out {name_list(sites, np.flatnonzero(~named))}. Give one for each site.")
    positions = np.array([sites.index(label) for label in labels])
    if len(repeated := np.flatnonzero(np.bincount(positions) > 1)):
        raise InputError(f"{what} name {name_list(sites, repeated)} more than once.")
    return np.argsort(positions)
