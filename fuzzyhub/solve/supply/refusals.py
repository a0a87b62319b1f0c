"""Why a case with pooled demand has no network: the product, the plants or the promise at fault, with the numbers."""

import numpy as np

from fuzzyhub.core.base.errors import NoNetworkError
from fuzzyhub.core.data.sites import name_list
from fuzzyhub.core.model.problem import Case
from fuzzyhub.core.networks.network import Network
from fuzzyhub.core.networks.refusals import flows_named, plant_shortfall, shortfall
from fuzzyhub.core.terms.service_floor import MinService
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.supply.model import LARGEST_PROGRAMME, RegionModel
from fuzzyhub.solve.supply.relaxation import Relaxation
from fuzzyhub.solve.supply.tables import SupplyTables

_MOST_NODES = 200
_GAP = 1e-3


def evident_refusal(relaxation: Relaxation) -> NoNetworkError | None:
    """What adding up shows, with no search."""
    tables, case = relaxation.tables, relaxation.tables.case
    if refusal := plant_shortfall(case) or shortfall(case):
        return refusal
    if len(stranded := np.unique(tables.customers[np.isinf(relaxation.least).all(axis=0)])):
        return NoNetworkError(
            f"No hub that may serve {name_list(case.problem.dataset.sites, stranded)} can get all their products "
            "within the limits on the legs. Allow longer legs, or let another plant make those products.",
            proven=not case.problem.rules.is_shortlisted,
        )
    least_far = float(np.where(np.isfinite(relaxation.least), tables.far, np.inf).min(axis=0).sum())
    if least_far > tables.far_room and tables.deliveries.size > LARGEST_PROGRAMME:
        return _broken_promise(tables, least_far, None)
    return None


def any_network(tables: SupplyTables, stop: Stop) -> tuple[Network | None, NoNetworkError | None]:
    """A network that keeps every rule at any cost, or else why there is none, if that could be found out."""
    model = RegionModel(tables, tables.root, None)
    answer = model.solve(stop, _GAP, most_nodes=_MOST_NODES)
    if answer.bound == np.inf:
        return None, none_found(tables.case, is_exhausted=True, blames_the_floor=False)
    far = None if answer.values is None else model.far_volume(answer.values)
    if answer.bound > tables.far_room:
        return None, _broken_promise(tables, answer.bound, far)
    if answer.values is None or far is None or far > tables.far_room:
        return None, None
    return model.network(answer.values), None


def none_found(case: Case, is_exhausted: bool, blames_the_floor: bool = True) -> NoNetworkError:
    problem, rules = case.problem, case.problem.rules
    in_the_way = {
        "the capacities": problem.has_capacities,
        "the limits on its legs": problem.tariff.can_forbid,
        "the service floor": blames_the_floor and problem.tariff.term(MinService) is not None,
    }
    limits = " and ".join(name for name, applies in in_the_way.items() if applies) or "the rules"
    is_proven = is_exhausted and not rules.is_shortlisted
    return NoNetworkError(
        f"No network{_of_hubs(case)} {'exists' if is_proven else 'was found'} that carries {flows_named(case)} "
        f"within {limits}. Allow more hubs, or ease those.",
        proven=is_proven,
    )


def _broken_promise(tables: SupplyTables, least_far: float, found_far: float | None) -> NoNetworkError:
    case, floor = tables.case, tables.case.problem.tariff.term(MinService)
    assert floor
    if found_far is None:
        reach = f"At most {np.ceil(1000 * (1 - least_far / tables.expected_total)) / 1000:.1%} can be reached"
    else:
        reach = f"{np.floor(1000 * (1 - found_far / tables.expected_total) + 1e-6) / 1000:.1%} can be reached"
    return NoNetworkError(
        f"No network{_of_hubs(case)} delivers {100 * floor.share:.4g}% of the volume {floor.in_words}, with "
        f"{flows_named(case)}. {reach}. Lower the floor, allow a longer distance, or allow more hubs.",
        proven=not case.problem.rules.is_shortlisted,
    )


def _of_hubs(case: Case) -> str:
    rules = case.problem.rules
    return f" of {rules.most} {'hub' if rules.most == 1 else 'hubs'}" if rules.fewest == rules.most else ""
