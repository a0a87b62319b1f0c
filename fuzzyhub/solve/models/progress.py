"""What a checking engine knows of one level. Importing this does not load Pyomo."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.bill import objective
from fuzzyhub.core.networks.checks import fits, obeys_rules
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.routing import Routing


@dataclass(frozen=True)
class Progress:
    """The best network with its objective, and a bound, which is infinite if no network exists.

    `stalled` says that HiGHS gave up with time to spare, and without a proof.
    """

    network: Network | None = None
    value: float = np.inf
    bound: float = 0.0
    stalled: bool = False

    def with_network(self, routing: Routing, case: Case) -> "Progress":
        """With this network instead, if it is allowed in the case and no worse."""
        if obeys_rules(routing) and fits(routing, case.flows) and (value := objective(routing, case)) <= self.value:
            return replace(self, network=routing.network, value=value)
        return self
