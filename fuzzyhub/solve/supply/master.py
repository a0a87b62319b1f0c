"""The designs that look cheapest under all the cuts so far. HiGHS fits whole hubs and plants to the flow, which no
price can do.
"""

from collections.abc import Sequence

import numpy as np

from fuzzyhub.core.base.arrays import Vector
from fuzzyhub.solve.control import Stop
from fuzzyhub.solve.models.program import Program
from fuzzyhub.solve.supply.relaxation import Cut
from fuzzyhub.solve.supply.tables import CLOSED, Design, Region, SupplyTables

_SIZE = 1e3
_MOST_NODES = 60


def promising_designs(
    tables: SupplyTables, region: Region, cuts: Sequence[Cut], cutoff: float, stop: Stop
) -> list[Design]:
    """Those of the region that HiGHS comes by and that no cut puts above the cutoff, the most promising first."""
    program, rules, scale = Program(), tables.case.problem.rules, _SIZE / cutoff
    hubs, options = np.nonzero(region.options[:, :CLOSED] & np.isfinite(cuts[0].values[:, :CLOSED]))
    takes = program.add_columns(np.zeros(len(hubs)), whole=True)
    runs = program.add_columns(np.zeros(len(region.may)), region.may, whole=True)
    saving = program.add_columns([-1.0], _SIZE)
    program.add_entries(program.add_rows(len(region.options), 1.0 * ~region.options[:, CLOSED], 1.0)[hubs], takes)
    program.add_entries(program.add_rows(len(runs), lower=1.0 * region.must), runs)
    program.add_entries(program.add_rows(1, rules.fewest, rules.most), takes)
    for columns, rooms in ((takes, tables.rooms[hubs, options]), (runs, tables.plant_rooms)):
        program.add_entries(program.add_rows(1, lower=_SIZE * (1 - 1e-9)), columns, _SIZE * rooms / tables.total)
    rows = program.add_rows(len(cuts), upper=_SIZE - scale * np.array([cut.constant for cut in cuts]))[:, None]
    program.add_entries(rows, takes, np.clip(scale * np.array([cut.values[hubs, options] for cut in cuts]), None, 1e6))
    program.add_entries(rows, runs, scale * np.array([cut.plant_values for cut in cuts]))
    program.add_entries(rows, saving)
    designs = []

    def note(values: Vector) -> None:
        chosen, taken = np.full(len(region.options), CLOSED), values[takes] > 0.5
        chosen[hubs[taken]] = options[taken]
        designs.append(Design(tuple(chosen.tolist()), tuple((values[runs] > 0.5).tolist())))

    program.solve(stop, 0.05, note=note, most_nodes=_MOST_NODES)
    return designs[::-1]
