"""A figure that each site has as a hub, from the settings and from the sites file."""

from collections.abc import Mapping

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import Sites, site_mask


def site_column(values: Vector | None, what: str, header: str) -> Vector:
    """A column of the sites file that the settings ask for."""
    if values is None:
        raise InputError(f"The sites have no {what}. Add a column named {header} to the sites file.")
    return values


def by_site(sites: Sites, otherwise: float, column: Vector | None, own: Mapping[str, float], purpose: str) -> Vector:
    """A site's own figure in the settings, else the sites file's unless it is blank, else the one for any site."""
    values = np.full(len(sites), otherwise) if column is None else np.where(np.isnan(column), otherwise, column)
    site_mask(sites, own, purpose)
    for site, value in own.items():
        values[sites.index(site)] = value
    return values
