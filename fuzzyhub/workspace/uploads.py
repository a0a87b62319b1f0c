"""The files that a planner has added, their answers about them, and what reading them gave."""

import gc
import logging
import threading
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

import pyarrow as pa

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.base.notices import Option
from fuzzyhub.core.choices.rate_card import RateCard
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.core.data.periods import period_named
from fuzzyhub.core.studies.study import Study
from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions, read_rate_card
from fuzzyhub.io.reading.cells.opening import card_sheets
from fuzzyhub.io.reading.joining.rereading import Rereading
from fuzzyhub.io.reading.options import CHOICES
from fuzzyhub.io.reading.places.placing import stated_place
from fuzzyhub.io.reading.sorting import CARD, are_alike, heading, is_dated, sort_files
from fuzzyhub.workspace.proposals import Proposal, Way, proposal, ways_for
from fuzzyhub.workspace.remembering import FIRST_OPTIONS, options_for, remembered, stand_in_flows
from fuzzyhub.workspace.workspace import Workspace

# The kind of a file whose rows hold the flows and their costs.
BOTH = "flows and costs"
_LARGE_BYTES = 10 * 2**20
_FAILED = "These files could not be read, through a fault in FuzzyHub. The server's log has the details."

_log = logging.getLogger(__name__)
# Reading takes several times a file's size, so large files take turns.
_reading_large_files = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    """`undated` says why a file with dates could not be read by period."""

    reading: Rereading
    dataset: Dataset | None = None
    error: InputError | None = None
    undated: str = ""
    card: RateCard | None = None


@dataclass(eq=False)
class Upload:
    """`files` has the kind of each. Those that are `used` are in a study already.

    `present` is the study that they may renew, in the `way` that the planner has picked, if they have.
    `earlier` is how the last flows were read, which newer ones of the same make follow.
    """

    files: dict[Source, str] = field(default_factory=dict)
    options: ReadOptions = FIRST_OPTIONS
    used: list[Source] = field(default_factory=list)
    earlier: str = ""
    guesses_history: bool = True
    present: Study | None = None
    way: Way | None = None
    _outcome: Outcome | None = None
    _proposal: Proposal | None = None
    _measure: str = ""

    @property
    def has_sites_alone(self) -> bool:
        """Whether the files are a new list of sites for the present study."""
        return self.present is not None and self.flows is None and "sites" in self.files.values()

    @property
    def can_be_read(self) -> bool:
        return self.flows is not None or self.has_sites_alone

    @property
    def flows(self) -> Source | None:
        return next(iter(self._holding("flows", BOTH)), None)

    @property
    def unused_names(self) -> list[str]:
        return [source.name for source in self.files if source not in self.used]

    @property
    def is_read(self) -> bool:
        return self._outcome is not None and self._outcome.reading.options == self.options

    def follow(self, workspace: Workspace) -> None:
        """Before each drawing. A sample that was only looked at is no study to renew."""
        study = workspace.study if workspace.is_stored else None
        if study is not self.present:
            if not (study and self.present and study.dataset.fingerprint == self.present.dataset.fingerprint):
                self._outcome = None
            self.present, self._proposal = study, None
        if not self.files:
            self.earlier = workspace.study.reading or self.earlier

    def how_it_was_read(self) -> str:
        return remembered(self.flows, self.options, self._measure) if self.flows else self.earlier

    def add(self, sources: list[Source]) -> None:
        """Files that were dropped together. What each holds is guessed."""
        with _turn_to_read(sources):
            kinds = sort_files(sources, self.flows)
        for source, kind in zip(sources, kinds, strict=True):
            self.set_kind(source, kind)
        if lost := [source.name for source in sources if source not in self.files]:
            raise InputError(
                f"Apart from the sites, one table of each kind is read, so {', '.join(lost)} was left out."
            )

    def set_kind(self, source: Source, kind: str | None) -> None:
        """Add a file, say what it holds, or remove it."""
        self.earlier = self.how_it_was_read()
        before, old_flows, old_kind = list(self.files), self.flows, self.files.get(source)
        if kind == "flows" and old_kind is None and BOTH in self.files.values():
            kind = BOTH
        if kind:
            self._make_room(source, kind)
            self.files[source] = kind
        else:
            self.files.pop(source, None)
        if self.flows and self.flows is not old_flows:
            self._take_new_flows(self.flows)
        elif old_kind in ("costs", BOTH):
            self.options = replace(
                self.options, costs=TableOptions(), fill_costs=None, costs_are=None, units_per_cost=None
            )
        elif old_kind == "distances":
            self.options = replace(self.options, distances=TableOptions(), fill_costs=None)
        elif old_kind == CARD:
            self.options = replace(self.options, rate_card=TableOptions())
        elif old_kind == "sites":
            self.options = replace(self.options, sites=TableOptions(), site_tables={}, coordinates=None)
        self.used, self._outcome, self.way = [one for one in self.used if one in self.files], None, None
        for gone in (one for one in before if one not in self.files):
            _let_go(gone)

    def set_option(self, name: str, value: object, table: str | None = None, key: str | None = None) -> None:
        options = self.options
        if name in ("sheet", "layout", "encoding"):  # Each of these gives other headers.
            options = options.changed("columns", {}, table)
        if name in ("factory", "no_origin"):
            options = replace(options, factory=None, no_origin=False)
        self.options = options.changed(name, value, table, key)
        if name == "history":
            self.guesses_history = False

    def set_charges(self, ledger: bool, charges_are: str | None) -> None:
        """A plant that was named for a ledger does not stay for flows that have their own origins."""
        options = replace(self.options, factory=None, no_origin=False) if self.options.ledger else self.options
        self.options = replace(options, ledger=ledger, charges_are=charges_are)

    def correct_place(self, site: str, where: str) -> None:
        """Keep a correction, if it names a place that can be found."""
        stated_place(site, where)
        self.set_option("places", where, key=site)

    def forget_answers(self) -> None:
        self.options, self.guesses_history = FIRST_OPTIONS, True

    def choose(self, way: Way) -> None:
        if (way == "new") != (self.way == "new"):  # A new study borrows no place from the present one.
            self._outcome = None
        self.way, self._proposal = way, None

    def proposal(self) -> Proposal | None:
        """None while the files cannot be read."""
        outcome = self.outcome()
        if self._proposal is None and outcome.dataset:
            ways = (
                ("sites",) if self.has_sites_alone else ways_for(self.present, outcome.dataset, outcome.reading.units)
            )
            way = self.way if self.way in ways else ways[0]
            self._proposal = proposal(self.present, outcome.reading, outcome.dataset, way, ways, outcome.card)
        return self._proposal

    def use(self, workspace: Workspace) -> None:
        """Open the study that was proposed, with any change that another tab has made meanwhile."""
        with workspace.editing():
            self.follow(workspace)
            proposed, shown = self.proposal(), workspace.scenario.name
            if proposed is None or proposed.study is None:
                raise InputError(*(proposed.faults if proposed else ["These files cannot be used yet."]))
            workspace.open(replace(proposed.study, reading=self.how_it_was_read()))
            if proposed.way != "new":
                workspace.select(shown)
        # Used again, a further quarter would stand for the whole history.
        for source in list(self.files) if proposed.way == "extend" else ():
            self.set_kind(source, None)
        self.used, self.way = list(self.files), None

    def outcome(self) -> Outcome:
        """It is worked out again only when a file or an answer changes."""
        if self._outcome is None or not self.is_read:
            with _turn_to_read(self.files):
                self._outcome, self._proposal = self._read_in_view_of_the_study(), None
            self.options, table = self._outcome.reading.options, self._outcome.reading.tables.get("flows")
            self._measure = table.header_of("flow") if table else ""
        return self._outcome

    def _holding(self, *kinds: str) -> list[Source]:
        return [source for source, kind in self.files.items() if kind in kinds]

    def _make_room(self, source: Source, kind: str) -> None:
        """Only sites come in several tables. A file also replaces one of its name, or a used one like it."""
        for other, own in list(self.files.items()):
            are_rivals = kind != "sites" and bool(set(own.split(" and ")) & set(kind.split(" and ")))
            is_newer = other.name == source.name or (other in self.used and are_alike(heading(other), heading(source)))
            if other is source or not (are_rivals or (own == kind and is_newer)):
                continue
            if (own, kind) == (BOTH, "costs"):
                self.files[other] = "flows"
            else:
                del self.files[other]

    def _take_new_flows(self, flows: Source) -> None:
        self.options, is_same_make = options_for(flows, self.earlier)
        self.guesses_history, self._measure = not is_same_make, ""
        # What the used files said is in the study, and comes from there only if these flows belong to it.
        self.files = {one: kind for one, kind in self.files.items() if one is flows or one not in self.used}

    def _read_in_view_of_the_study(self) -> Outcome:
        """Newer flows have the study's plants and its period, unless the planner says otherwise."""
        found = self._read_by_period() if self.flows and self.guesses_history else self._read(self.options)
        if any(Option("period", "working-day") in warning.options for warning in found.reading.warnings):
            found = self._read(replace(found.reading.options, period="working-day"))
        if self.present is None or self.way == "new":
            return found
        old = self.present.dataset
        if isinstance(found.error, Question) and found.error.option == "factory" and old.plants is not None:
            supplied = self._read(replace(found.reading.options, factory=old.plants or None, no_origin=not old.plants))
            found = supplied if self._renews(supplied) else found
        history = found.dataset.lanes.history if found.dataset else None
        unit = old.lanes.history.unit if old.lanes.history else None
        period = next((size for size in CHOICES["period"] if period_named(size) == unit), None)
        is_another_guess = history and history.unit != unit and self.options.period is None
        if is_another_guess and period and self._renews(found):
            by_that_period = self._read(replace(found.reading.options, period=period))
            found = by_that_period if by_that_period.dataset else found
        return found

    def _renews(self, outcome: Outcome) -> bool:
        if outcome.dataset is None:
            return False
        return self.has_sites_alone or "replace" in ways_for(self.present, outcome.dataset, outcome.reading.units)

    def _read_by_period(self) -> Outcome:
        """A dated file is a history, unless its dates turn out to make none."""
        plain_options, added_up = self.options.changed("history", None), None
        if not (self.flows and is_dated(heading(self.flows, self.options.flows))):
            added_up = self._read(plain_options)
            if len(getattr(added_up.reading.tables.get("flows"), "periods", ())) < 2:
                return added_up
        dated = self._read(self.options.changed("history", "type1"))
        if dated.error is None or isinstance(dated.error, Question):
            return dated
        added_up = added_up or self._read(plain_options)
        is_about_dates = added_up.error is None or added_up.error.faults != dated.error.faults
        return replace(added_up, undated=dated.error.faults[0].text) if is_about_dates else dated

    def _read(self, options: ReadOptions) -> Outcome:
        """Unlike the command line, the dashboard takes up a ledger or a sheet of distances by itself."""
        found, proposed = self._read_as_told(options), options
        for option in (option for warning in found.reading.warnings for option in warning.options):
            if option.name == "ledger":
                proposed = proposed.changed("ledger", True)
            elif option.name == "products":
                proposed = proposed.changed("by_product", True)
            elif (option.name, option.table) == ("sheet", "distances"):
                proposed = proposed.changed("sheet", option.value, "distances")
        return found if proposed == options else self._read(proposed)

    def _read_as_told(self, options: ReadOptions) -> Outcome:
        costs, distances = (next(iter(self._holding(*kinds)), None) for kinds in (("costs", BOTH), ("distances",)))
        cards = self._holding(CARD) or list(filter(_has_a_card, self.files))
        options = options.changed("shipments", True) if cards else options
        old = self.present.dataset if self.present and self.way != "new" else None
        flows = self.flows
        if flows is None and old:
            flows, options = stand_in_flows(old, options)
        assert flows
        reading = Rereading(flows, costs, self._holding("sites"), options, distances)
        reading.known = old.sites if old else None
        try:
            dataset = reading.dataset()
            card = read_rate_card(cards[0], reading.units.flow, options) if cards else None
            return Outcome(reading, dataset, card=card)
        except InputError as error:
            return Outcome(reading, error=error.with_traceback(None))
        except Exception:  # The files must stay in sight, so that the one at fault can be removed.
            _log.exception("Reading failed.")
            return Outcome(reading, error=InputError(_FAILED))
        finally:
            if self.flows is None:  # The stand-in is no file of the planner's.
                reading.tables.pop("flows", None)
                reading.sources.pop("flows", None)


def _has_a_card(source: Source) -> bool:
    try:
        return bool(card_sheets(source))
    except InputError:  # Reading it reports the damage.
        return False


def _turn_to_read(sources: Iterable[Source]) -> AbstractContextManager[object]:
    is_large = sum(len(source.data) for source in sources) > _LARGE_BYTES
    return _reading_large_files if is_large else nullcontext()


def _let_go(source: Source) -> None:
    """A file's cells refer to each other, and Arrow keeps freed memory for itself unless asked."""
    source.parsed.clear()
    if len(source.data) > _LARGE_BYTES:
        gc.collect()
        pa.default_memory_pool().release_unused()
