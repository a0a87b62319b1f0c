"""The workbook's first sheet: the decision, its figures, the story's findings, and editable charts beside them."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from math import ceil
from typing import Any

from fuzzyhub.core.results.payback import payback
from fuzzyhub.figures.labels import today_label
from fuzzyhub.figures.numbers import NOT_MONEY, cost_unit
from fuzzyhub.figures.palette import LIGHT
from fuzzyhub.report import columns as col
from fuzzyhub.report.cells import number_style
from fuzzyhub.report.documents.branding import accent, logo
from fuzzyhub.report.documents.briefing import Briefing
from fuzzyhub.report.documents.chapters.chapter import Chapter, said
from fuzzyhub.report.table import Column

CHART_COLUMN = 4
_UPLOAD_AGAIN = (
    "The last sheets, from Flows on, are the inputs. Upload this workbook as the flows, and enter the settings "
    "on the sheet Settings, to get the same answer."
)
_WIDTHS = (40, 18, 24)


def write_summary(workbook: Any, sheet: Any, briefings: Sequence[Briefing], chapters: Sequence[Chapter]) -> None:
    lead, look = briefings[0], briefings[0].study.look
    sheet.hide_gridlines(2)
    for column, width in enumerate((*_WIDTHS, 2)):
        sheet.set_column(column, column, width)

    def paragraph(row: int, text: str, size: int = 11, colour: str = LIGHT.text) -> None:
        style = {"text_wrap": True, "valign": "top", "font_size": size, "bold": size > 11, "font_color": colour}
        # Excel does not fit the height of merged cells.
        lines = ceil(len(text) * size / (10 if size > 11 else 11) / sum(_WIDTHS))
        sheet.set_row(row, min(409, 4 + 1.35 * size * lines))
        sheet.merge_range(row, 0, row, len(_WIDTHS) - 1, "", look_of := workbook.add_format(style))
        sheet.write_string(row, 0, text, look_of)

    paragraph(0, f"{lead.title} · {lead.subject}", 13, accent(look))
    paragraph(1, " ".join(said(lead.headline, lead.yearly_saving)), 14)
    if look.logo:
        picture = logo(look)
        scale = picture.size_within(180, 50)[0] / picture.width
        sheet.insert_image(
            0, CHART_COLUMN, "logo", {"image_data": BytesIO(picture.png), "x_scale": scale, "y_scale": scale}
        )
    row = 2
    for figure, value, unit in _figures(lead):
        row += 1
        style = {"num_format": number_style(figure, [value]).excel, "bold": True}
        sheet.write_string(row, 0, figure.heading)
        sheet.write_number(row, 1, value, workbook.add_format(style))
        sheet.write_string(row, 2, unit, workbook.add_format({"font_color": LIGHT.muted, "indent": 1}))
    written: set[str] = set()
    for title, texts in _notes(briefings, chapters):
        if fresh := [text for text in texts if text not in written]:
            paragraph(row := row + 2, title, 12, accent(look))
        for text in fresh:
            paragraph(row := row + 1, text)
        written.update(fresh)


def _figures(lead: Briefing) -> Iterator[tuple[Column, float, str]]:
    """Each figure's declaration, value and unit."""
    plan, money = lead.plan, cost_unit(lead.units)
    costs = {
        "Total cost": plan.total_cost,
        "Transport cost": plan.transport_cost,
        "Transport cost with all flows low": plan.transport_range[0],
        "Transport cost with all flows high": plan.transport_range[1],
        "Handling cost": plan.handling_cost or None,
        "Fixed cost": plan.opening_cost or None,
        "Production cost": plan.production_cost or None,
        "Stock cost": plan.stock_cost or None,
    }
    once, months = {}, {}
    if change := lead.change:
        today, back = today_label(change.direct).lower(), payback(change, lead.scenario.preferences, lead.units)
        costs |= {
            f"Total cost of {today}": change.today_total_cost,
            f"Transport cost of {today}": change.today_transport_cost,
            f"Handling cost of {today}": change.today_handling_cost or None,
            f"Fixed cost of {today}": change.today_opening_cost or None,
            f"Saving against {today}": change.saving,
        }
        once = {"Saving per year": back.yearly_saving, "One-off costs": back.one_off_cost or None}
        months = {"Payback": back.months or None}

    def numbers(figures: Mapping[str, float | None]) -> dict[Column, float | None]:
        return {Column(label, "number"): value for label, value in figures.items()}

    groups: list[tuple[Mapping[Column, float | None], str]] = [
        (numbers({"Number of hubs": len(plan.hubs)}), ""),
        (numbers(costs), money),
        (numbers(once), lead.units.currency),
        (numbers(months), "months"),
        ({col.OVERLOAD_RISK: plan.overload_risk, col.LEVEL: plan.alpha, col.UNPLANNED_SHARE: plan.unplanned_share}, ""),
        ({col.OBJECTIVE: plan.objective, col.BOUND: plan.bound}, NOT_MONEY if lead.not_money else money),
        ({col.GAP: plan.gap}, ""),
    ]
    return ((one, value, unit) for figures, unit in groups for one, value in figures.items() if value is not None)


def _notes(briefings: Sequence[Briefing], chapters: Sequence[Chapter]) -> Iterator[tuple[str, Sequence[str]]]:
    lead = briefings[0]
    yield from lead.opening(briefings).items()
    yield from ((chapter.title, chapter.sentences) for chapter in chapters)
    yield "Notices", [*lead.outdated, *lead.about_the_data, *lead.data_notices]
    own = f'The charts, the what-ifs and Routes are those of "{lead.scenario.name}".' if len(briefings) > 1 else None
    yield "This workbook", said(lead.units_note, lead.not_money, own, _UPLOAD_AGAIN)
