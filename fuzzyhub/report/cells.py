"""How the tables' cells are shown and exported."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.types import is_numeric_dtype

from fuzzyhub.figures.labels import PARAMETER_TITLES
from fuzzyhub.figures.numbers import decimals, percent

_SHARES = (
    "Unplanned share",
    "Share of volume",
    "Share of lane",
    "Share of bill",
    "Share of solves",
    "Gap",
    "Overload risk",
    "Expected use",
    "Worst use",
    "Fullest hub",
    PARAMETER_TITLES["spread"],
    PARAMETER_TITLES["reserve"],
)
_CHANGES = (
    "Change in bill",
    "Change in objective",
    "Change in running cost",
    "Change if replaced",
    "Change by network",
    "Change by assumptions",
)
_DIFFERENCES = ("Change", "Added to bill", "Added running cost", "Change in fixed cost")
_UNIT_COSTS = ("Unit cost", "Unit cost to hub", "Cost per unit")
_INDICES = ("Goal met (K)", "Decision (μ_D)", "K low", "K high", "μ_D low", "μ_D high", "Score")
_FORMULA_START = re.compile(r"^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])")
_MOST_PLACES = 8


@dataclass(frozen=True)
class NumberStyle:
    """How one column's numbers are written. A `percent` column holds fractions."""

    places: int
    percent: bool = False
    signed: bool = False

    def text(self, value: float) -> str:
        if np.isnan(value):
            return ""
        if self.percent:
            return percent(value, signed=self.signed)
        sign = "+" if self.signed and round(value, self.places) else ""
        return f"{value:{sign}z,.{self.places}f}".replace("-", "−")

    @property
    def excel(self) -> str:
        digits = "#,##0" + ("." + "0" * self.places if self.places else "") + ("%" if self.percent else "")
        return f"+{digits};-{digits};{digits}" if self.signed else digits


def number_styles(table: pd.DataFrame) -> dict[str, NumberStyle]:
    """The style of each column of numbers, with the same decimal places all the way down."""
    numeric = [name for name in table.columns if is_numeric_dtype(table[name])]
    return {name: number_style(name, table[name]) for name in numeric}


def figure_columns(table: pd.DataFrame) -> list[bool]:
    """Which columns are set flush right: those of numbers, and those that set figures of mixed units side by side."""
    return [is_numeric_dtype(table[name]) or (table.columns[0] == "Figure" != name) for name in table.columns]


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its numbers rounded and written out, and blanks for what is missing."""
    styles = number_styles(table)
    return pd.DataFrame(
        {name: table[name].map(styles[name].text) if name in styles else table[name].fillna("") for name in table}
    )


def for_print(table: pd.DataFrame, *unwanted: str) -> pd.DataFrame:
    """The table without some columns, its empty ones, and its status and gap when every row is proven."""
    proven = "Status" in table and (table["Status"] == "Optimal").all()
    dropped = [*unwanted, *(("Status", "Gap") if proven else ())]
    return table.drop(columns=dropped, errors="ignore").dropna(axis="columns", how="all")


def in_millions(table: pd.DataFrame) -> pd.DataFrame:
    """Columns of very large numbers divided by a million, and renamed to say so, to fit on a page."""
    large = [name for name in number_styles(table) if table[name].abs().max() >= 1e9]
    scaled = table.assign(**{name: table[name] / 1e6 for name in large})
    return scaled.rename(columns={name: f"{name} (million)" for name in large})


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV that a spreadsheet opens as UTF-8. Text that it would run as a formula gets a leading apostrophe."""
    guarded = table.copy()
    for name in table.columns.difference(list(number_styles(table))):
        guarded[name] = _guarded(table[name].fillna(""))
    guarded.columns = pd.Index(_guarded(table.columns.to_series()))
    return guarded.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _guarded(texts: pd.Series) -> pd.Series:
    return texts.map({text: _FORMULA_START.sub("'", str(text)) for text in texts.unique()})


def number_style(name: str, numbers: ArrayLike) -> NumberStyle:
    """The style for numbers under a heading: three digits of a typical one, or fewer if that is exact."""
    if name in _SHARES or name in _CHANGES:
        return NumberStyle(2 if name == "Gap" or name in _CHANGES else 1, percent=True, signed=name in _CHANGES)
    if name in _INDICES:
        return NumberStyle(4)
    values = np.asarray(numbers, dtype=float)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = max(float(np.median(sizes)), sizes.max() * (np.median(sizes) >= 10)) if len(sizes) else 0
    most = min(max(decimals(typical), 2 * (name in _UNIT_COSTS)), _MOST_PLACES)
    enough = (places for places in range(most) if np.allclose(sizes.round(places), sizes, rtol=1e-9, atol=0))
    return NumberStyle(next(enough, most), signed=name in _DIFFERENCES)
