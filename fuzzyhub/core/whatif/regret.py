"""The table of regret: each scenario's hubs in each scenario's future."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Regrets:
    """`bills[network][future]` is at the expected flows, with the hubs kept and the rest chosen anew.

    It is None where the hubs cannot cope: for certain if `proven` says so there, and otherwise as far as was found.
    `best_bills` and `best_hubs` are each future's best network. A network and a future are named after the first
    of `scenarios` that has them. `key` is a digest of those scenarios, and `gap` is the widest gap of the solves.
    """

    key: str
    scenarios: tuple[str, ...]
    networks: tuple[str, ...]
    hubs: tuple[tuple[str, ...], ...]
    futures: tuple[str, ...]
    bills: tuple[tuple[float | None, ...], ...]
    proven: tuple[tuple[bool, ...], ...]
    best_bills: tuple[float | None, ...]
    best_hubs: tuple[tuple[str, ...], ...]
    gap: float = 0.0

    def __post_init__(self) -> None:
        rows, columns = (
            (self.hubs, self.bills, self.proven),
            (self.best_bills, self.best_hubs, *self.bills, *self.proven),
        )
        if any(len(part) != len(self.networks) for part in rows) or any(len(x) != len(self.futures) for x in columns):
            raise ValueError("A table of regret needs an entry for each network in each future.")

    def regret(self, network: int, future: int) -> float | None:
        """The network's bill less the best one's, or None where it cannot cope."""
        bill, best = self.bills[network][future], self.best_bills[future]
        return None if bill is None or best is None else bill - best

    def worst_regret(self, network: int) -> float | None:
        """None if the network cannot cope in some future."""
        regrets = [self.regret(network, future) for future in range(len(self.futures))]
        known = [regret for regret in regrets if regret is not None]
        return max(known) if len(known) == len(regrets) else None

    @property
    def safest(self) -> int | None:
        """The network whose worst regret is least, among those that cope in every future."""
        worst = [(self.worst_regret(network), network) for network in range(len(self.networks))]
        return min(((regret, network) for regret, network in worst if regret is not None), default=(0, None))[1]
