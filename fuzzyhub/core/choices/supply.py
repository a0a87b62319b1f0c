"""The values of the settings for hub sizes and for service."""

from typing import NamedTuple


class HubSize(NamedTuple):
    """A size in which a hub can be built: what it holds, its fixed cost, and what building it costs once."""

    capacity: float
    cost: float
    one_off: float = 0.0


class ServiceFloor(NamedTuple):
    """At least this `share` of the expected volume has a last leg within the `distance`."""

    share: float
    distance: float
