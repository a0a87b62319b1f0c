"""Distances from the table service of the user's own OSRM server."""

import http.client
import json
import time
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import SplitResult, urlsplit

import numpy as np

from fuzzyhub.core.base.arrays import Indices, Matrix
from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.sites import Sites, name_list

# OSRM moves a place to the nearest road, however far that is.
FARTHEST_ROAD_KM = 5.0
# OSRM's default limit. A server that allows less says so, and the pages are halved.
_PAGE = 100
_PAUSES = (0.5, 1.0, 2.0, 4.0)
_TIMEOUT = 60.0
_CONNECTIONS = {"http": http.client.HTTPConnection, "https": http.client.HTTPSConnection}


class _PageTooLarge(Exception):
    pass


def router_km(sites: Sites, url: str, on_progress: Callable[[int, int], None]) -> Matrix:
    """The km from each site to each other, and NaN where there is no route. Progress is counted in pairs."""
    router, page = _Router(url, sites), _PAGE
    while True:
        try:
            return _in_pages(router, page, on_progress)
        except _PageTooLarge:
            if (page := min(page, len(sites)) // 2) == 0:
                raise InputError(f"The router at {url} refuses even the smallest table as too large.") from None


def _in_pages(router: "_Router", page: int, on_progress: Callable[[int, int], None]) -> Matrix:
    count = len(router.sites)
    pages = [np.arange(first, min(first + page, count)) for first in range(0, count, page)]
    km, off_road, done = np.zeros((count, count)), np.zeros(count), 0
    for position, (starts, ends) in enumerate(_own_pages_first(pages), 1):
        km[np.ix_(starts, ends)], off_road[starts] = router.table(starts, ends)
        if position == len(pages) and len(far := np.flatnonzero(off_road > FARTHEST_ROAD_KM)):
            raise InputError(
                f"The router has no road within {FARTHEST_ROAD_KM:g} km of {name_list(router.sites, far)} (the "
                f"farthest is {off_road.max():,.0f} km from one). Check the coordinates, and what its map covers."
            )
        done += len(starts) * len(ends)
        on_progress(done, count**2)
    np.fill_diagonal(km, 0)
    return km


def _own_pages_first(pages: list[Indices]) -> Iterator[tuple[Indices, Indices]]:
    """So that every site has been seen, and can be refused, before most of the work."""
    yield from ((page, page) for page in pages)
    yield from ((starts, ends) for starts in pages for ends in pages if starts is not ends)


class _Router:
    """It calls the given address alone: no proxy, and no redirect."""

    def __init__(self, url: str, sites: Sites) -> None:
        self.url, self.address, self.sites = url, _address(url), sites

    def table(self, starts: Indices, ends: Indices) -> tuple[Matrix, Matrix]:
        """The km between the sites, and from each start to the road that it was moved to."""
        assert self.sites.coordinates is not None
        asked = np.union1d(starts, ends)
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in self.sites.coordinates[asked])
        if len(asked) == 1:
            places = f"{places};{places}"  # OSRM wants two.
        sources, destinations = (";".join(map(str, np.searchsorted(asked, some))) for some in (starts, ends))
        query = f"sources={sources}&destinations={destinations}&annotations=distance&generate_hints=false"
        answer = self._ask(f"{self.address.path.rstrip('/')}/table/v1/driving/{places}?{query}")
        try:
            metres = np.array(answer["distances"], dtype=np.float64).reshape(len(starts), len(ends))
            moved = np.array([source["distance"] for source in answer["sources"]], dtype=np.float64)
            return np.maximum(metres, 0) / 1000, moved.reshape(len(starts)) / 1000
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"The router at {self.url} did not send OSRM's table of distances.") from error

    def _ask(self, path: str) -> dict[str, Any]:
        for pause in (*_PAUSES, None):
            try:
                status, body = self._get(path)
                if status != 429 and status < 500:
                    return self._understood(status, body)
                failure = f"HTTP status {status}"
            except (OSError, http.client.HTTPException) as error:
                failure = str(error) or type(error).__name__
            if pause is not None:
                time.sleep(pause)
        raise InputError(f"The router at {self.url} failed {len(_PAUSES) + 1} times ({failure}). Check that it runs.")

    def _get(self, path: str) -> tuple[int, bytes]:
        connection = _CONNECTIONS[self.address.scheme](self.address.netloc, timeout=_TIMEOUT)
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def _understood(self, status: int, body: bytes) -> dict[str, Any]:
        if status == http.HTTPStatus.REQUEST_URI_TOO_LONG:
            raise _PageTooLarge
        try:
            answer = json.loads(body)
            code = answer["code"]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{self.url} does not answer as OSRM does (HTTP status {status}).") from error
        if code == "TooBig":
            raise _PageTooLarge
        if code != "Ok":
            raise InputError(f"The router at {self.url} refused: {answer.get('message', code)}")
        return answer


def _address(url: str) -> SplitResult:
    try:
        address = urlsplit(url)
        is_plain = not (address.username or address.query) and address.port != 0 and url.isascii() and " " not in url
        if address.scheme in _CONNECTIONS and address.hostname and is_plain:
            return address
    except ValueError:
        pass
    raise InputError(f'The router is "{url}". Give the address of an OSRM server, as http://HOST:PORT.')
