"""The cash flows as formulas, so that a controller can check them, or try another rate."""

from typing import Any

from fuzzyhub.core.roadmap.cash import Cash
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report.roadmap.tables import cash_table

_FIRST_ROW = 7
# For the columns from E on. {n} is the row's own number.
_FORMULAS = (
    "=$B$2*(B{n}-C{n})",
    f"=SUM(E${_FIRST_ROW}:E{{n}})-SUM(D${_FIRST_ROW}:D{{n}})",
    "=E{n}/(1+$B$1)^A{n}-D{n}/(1+$B$1)^(A{n}-1)",
)


def write_cash_flows(workbook: Any, sheet: Any, cash: Cash, colour: str) -> None:
    """Each formula carries its value too, for programs that do not calculate."""
    table, last = cash_table(cash), _FIRST_ROW + len(cash.today) - 1
    money, bold = (
        workbook.add_format({"num_format": "#,##0"}),
        workbook.add_format({"bold": True, "num_format": "#,##0"}),
    )
    head = workbook.add_format({"bold": True, "font_color": LIGHT.paper, "bg_color": colour, "align": "right"})
    sheet.set_column(0, len(table.columns) - 1, 20)
    sheet.write_string(0, 0, "Discount rate")
    sheet.write_number(0, 1, cash.discount, workbook.add_format({"num_format": "0.0#%"}))
    sheet.write_string(1, 0, "Periods in a year")
    sheet.write_number(1, 1, cash.periods_per_year)
    sheet.write_string(2, 0, "Net present value", bold)
    sheet.write_formula(2, 1, f"=SUM(G{_FIRST_ROW}:G{last})", bold, float(cash.present_values.sum()))
    timing = "Columns B and C are for one period. One-off costs fall at a year's start, and savings at its end."
    sheet.write_string(3, 0, timing)
    for index, column in enumerate(table.columns):
        sheet.write_string(_FIRST_ROW - 2, index, column.heading, head)
    for n, figures in enumerate(zip(*(table[column].tolist() for column in table.columns), strict=True), _FIRST_ROW):
        given = len(figures) - len(_FORMULAS)
        sheet.write_row(n - 1, 0, figures[:given], money)
        for index, (formula, value) in enumerate(zip(_FORMULAS, figures[given:], strict=True), given):
            sheet.write_formula(n - 1, index, formula.format(n=n), money, value)
