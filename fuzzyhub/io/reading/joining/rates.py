"""The step that makes each cost the cost of one unit of the flows."""

from dataclasses import replace

from fuzzyhub.io.reading.joining.distances import labels_of_values
from fuzzyhub.io.reading.lanes.result import LaneTable
from fuzzyhub.io.reading.tables.quantities import Unit, basis_in, factor, names_a_weight
from fuzzyhub.io.reading.tables.table import Table


def for_one_unit(costs: LaneTable, flows: Table) -> LaneTable:
    """A rate for 100 kg is converted. What a truck holds, only the planner can say."""
    table, covered = costs.table, costs.table.options.units_per_cost
    label, basis = _basis(table)
    flow_unit = flows.unit.name if flows.unit else "units of the flows"
    if covered is None and basis:
        covered = _covered(table, label, basis, flows)
    if covered is None or covered == 1:
        return costs
    said = f' ("{label}")' if basis else ""
    table.warn(
        f"each cost{said} is for {covered:,.7g} {flow_unit}, so it was divided by {covered:,.7g}.",
        table.option("units_per_cost", "1"),
    )
    return replace(costs, values=costs.values / covered)


def _basis(table: Table) -> tuple[str, Unit | None]:
    """What the costs are for, and the label that says so."""
    if table.headers:
        return table.header_of("cost"), table.unit if table.unit and table.unit.kind != "length" else None
    return next(((label, basis) for label in labels_of_values(table) if (basis := basis_in(label))), ("", None))


def _covered(table: Table, label: str, basis: Unit, flows: Table) -> float | None:
    header = flows.header_of("flow")
    if flows.unit and (exact := factor(basis, flows.unit)):
        return exact
    if flows.unit:
        doubt = f"the flows are in {flows.unit.name}. How many {flows.unit.name}"
    elif basis.name[0].isdigit() or basis.name == "CWT" or (names_a_weight(header) and basis.kind != "weight"):
        doubt = "the flows name no unit. How many units of the flows"
    else:
        return None
    raise table.question(
        f'"{label}" is for {basis.name}, but {doubt} is one cost for?', "units_per_cost", {"1": "one: as it stands"}
    )
