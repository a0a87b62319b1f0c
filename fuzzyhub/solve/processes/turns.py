"""Whose job runs next, where several visitors share a server."""

import threading
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass


@dataclass(eq=False)
class Ticket:
    visitor: Hashable


class Turns:
    """Visitors are served in rounds: everyone's first job, in order of arrival, before anyone's second.

    A visitor holds at most half the slots, and takes a further one only if another stays free for a newcomer.
    """

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._waiting: list[Ticket] = []
        self._running: list[Ticket] = []
        self._changed = threading.Condition()

    def join(self, visitor: Hashable) -> Ticket:
        with self._changed:
            self._waiting.append(ticket := Ticket(visitor))
            self._admit()
            return ticket

    def wait(self, ticket: Ticket, timeout: float) -> bool:
        """Whether its turn has come."""
        with self._changed:
            return self._changed.wait_for(lambda: ticket in self._running, timeout)

    def leave(self, ticket: Ticket) -> None:
        with self._changed:
            (self._running if ticket in self._running else self._waiting).remove(ticket)
            self._admit()

    def place(self, ticket: Ticket) -> int | None:
        """1 for the next to start, and None if it is not waiting."""
        with self._changed:
            return self._in_order().index(ticket) + 1 if ticket in self._waiting else None

    def _in_order(self) -> list[Ticket]:
        jobs_before = Counter(ticket.visitor for ticket in self._running)
        rounds = {}
        for ticket in self._waiting:
            rounds[ticket] = jobs_before[ticket.visitor]
            jobs_before[ticket.visitor] += 1
        return sorted(self._waiting, key=rounds.__getitem__)

    def _admit(self) -> None:
        for ticket in self._in_order():
            free = self._slots - len(self._running)
            held = sum(other.visitor == ticket.visitor for other in self._running)
            if (free > 0 and not held) or (free > 1 and held < self._slots // 2):
                self._waiting.remove(ticket)
                self._running.append(ticket)
        self._changed.notify_all()
