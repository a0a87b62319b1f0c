"""Settings of each plain kind that the product has never heard of. Each is one declaration, and nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fuzzyhub import Rate, Settings
from fuzzyhub.core.choices.declaring import setting
from fuzzyhub.core.choices.kinds import PERIOD, BySite, Choice, Number, Numbers, Repeated, SiteList, Switch


class Promise(NamedTuple):
    share: float
    km: float


@dataclass(frozen=True, kw_only=True)
class NewSettings(Settings):
    # fmt: off
    paint: Literal["red", "blue"] | None = setting(
        None, Choice({"red": "Red vans", "blue": "Blue vans"}), "rates", "rule", label="Paint", help="Of the vans."
    )
    polish: bool = setting(True, Switch(), "rates", "rule", needs="paint", label="Polish the vans", help="Or not.")
    washes: float = setting(0.0, Number(high=500, per=PERIOD), "rules", "rule", label="Washes", help="At least.")
    toll: float = setting(0.0, Number("money", each="truck"), "rates", "rate", label="Toll", help="At the gate.")
    promise: Promise | None = setting(
        None, Numbers(Promise, share=Number("share", high=1), km=Number("distance")), "rules", "rule",
        label="Promise", help="This share is near.",
    )
    vans: tuple[Rate, ...] = setting(
        (), Repeated(Numbers(Rate, cost=Number("money"), size=Number("flow"), fill=Number("share", high=1)), "van"),
        "rates", "rate", flag="van", label="Vans", help="Further kinds.",
    )
    rents: Mapping[str, float] = setting(
        {}, BySite(Number("money", per=PERIOD), "rent"), "hubs", "rate", flag="rent", label="Rents", help="By site."
    )
    sheds: tuple[str, ...] = setting((), SiteList(), "hubs", "aim", label="Sheds", help="Sites with a shed.")
    # fmt: on
