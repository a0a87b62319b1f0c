"""The files that a planner has added, their answers about them, and what reading them gave."""

import gc
import logging
import threading
from dataclasses import dataclass, field, replace

import pyarrow as pa

from fuzzyhub.core.base.errors import InputError
from fuzzyhub.core.data.dataset import Dataset
from fuzzyhub.io.reading import Question, ReadOptions, Source, TableOptions
from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.io.reading.places.placing import stated_place
from fuzzyhub.io.reading.sorting import heading, is_dated, sort_files
from fuzzyhub.workspace.remembering import FIRST_OPTIONS, options_for, remembered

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

    reading: Reading
    dataset: Dataset | None = None
    error: InputError | None = None
    undated: str = ""


@dataclass(eq=False)
class Upload:
    """`files` has the kind of each. Those that are `used` are in a study already.

    `earlier` is how the last flows were read, which newer ones of the same make follow.
    """

    files: dict[Source, str] = field(default_factory=dict)
    options: ReadOptions = FIRST_OPTIONS
    used: list[Source] = field(default_factory=list)
    earlier: str = ""
    guesses_history: bool = True
    _outcome: Outcome | None = None

    @property
    def flows(self) -> Source | None:
        return next(iter(self._holding("flows", BOTH)), None)

    @property
    def unused_names(self) -> list[str]:
        return [source.name for source in self.files if source not in self.used]

    @property
    def is_read(self) -> bool:
        return self._outcome is not None and self._outcome.reading.options == self.options

    def how_it_was_read(self) -> str:
        if self.flows is None:
            return self.earlier
        table = self._outcome and self._outcome.reading.tables.get("flows")
        return remembered(self.flows, self.options, table.header_of("flow") if table else "")

    def add(self, sources: list[Source]) -> None:
        """Files that were dropped together. What each holds is guessed."""
        for source, kind in zip(sources, sort_files(sources, self.flows), strict=True):
            self.set_kind(source, kind)
        if lost := [source.name for source in sources if source not in self.files]:
            raise InputError(f"One table of flows and one of costs are read, so {', '.join(lost)} was left out.")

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
            self.options = replace(self.options, costs=TableOptions(), fill_costs=None, costs_are=None)
        elif old_kind == "sites":
            self.options = replace(self.options, sites=TableOptions(), site_tables={}, coordinates=None)
        self.used, self._outcome = [one for one in self.used if one in self.files], None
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

    def correct_place(self, site: str, where: str) -> None:
        """Keep a correction, if it names a place that can be found."""
        stated_place(site, where)
        self.set_option("places", where, key=site)

    def forget_answers(self) -> None:
        self.options, self.guesses_history = FIRST_OPTIONS, True

    def mark_used(self) -> None:
        self.used = list(self.files)

    def outcome(self) -> Outcome:
        """It is worked out again only when a file or an answer changes."""
        if self._outcome is None or not self.is_read:
            is_large = sum(len(source.data) for source in self.files) > _LARGE_BYTES
            with _reading_large_files if is_large else threading.Lock():
                self._outcome = self._read_by_period() if self.guesses_history else self._read(self.options)
            self.options = self._outcome.reading.options
        return self._outcome

    def _holding(self, *kinds: str) -> list[Source]:
        return [source for source, kind in self.files.items() if kind in kinds]

    def _make_room(self, source: Source, kind: str) -> None:
        """There is one table of flows and one of costs. A file also replaces an older one of its name."""
        for other, own in list(self.files.items()):
            are_rivals = kind != "sites" and bool(set(own.split(" and ")) & set(kind.split(" and ")))
            if other is source or not (are_rivals or (own, other.name) == (kind, source.name)):
                continue
            if (own, kind) == (BOTH, "costs"):
                self.files[other] = "flows"
            else:
                del self.files[other]

    def _take_new_flows(self, flows: Source) -> None:
        self.options, is_same_make = options_for(flows, self.earlier)
        self.guesses_history = not is_same_make
        if not is_same_make:
            self.files = {one: kind for one, kind in self.files.items() if one is flows or one not in self.used}
        self.used = []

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
        costs = next(iter(self._holding("costs", BOTH)), None)
        reading = Reading(self._holding("flows", BOTH)[0], costs, self._holding("sites"), options)
        try:
            return Outcome(reading, reading.dataset())
        except InputError as error:
            return Outcome(reading, error=error.with_traceback(None))
        except Exception:  # The files must stay in sight, so that the one at fault can be removed.
            _log.exception("Reading failed.")
            return Outcome(reading, error=InputError(_FAILED))


def _let_go(source: Source) -> None:
    """A file's cells refer to each other, and Arrow keeps freed memory for itself unless asked."""
    source.parsed.clear()
    if len(source.data) > _LARGE_BYTES:
        gc.collect()
        pa.default_memory_pool().release_unused()
