"""Opens the reports as their readers' programs would."""

from io import BytesIO

import openpyxl
import pandas as pd
from pptx import Presentation


def open_offline(page, file):
    page.context.set_offline(True)
    page.goto(file.as_uri())


def shapes(deck):
    return [shape for slide in Presentation(BytesIO(deck)).slides for shape in slide.shapes]


def deck_tables(deck):
    grids = ([[cell.text for cell in row.cells] for row in one.table.rows] for one in shapes(deck) if one.has_table)
    return [pd.DataFrame(rows[1:], columns=rows[0]) for rows in grids]


def sheets(workbook):
    ids = dict.fromkeys(("Id", "First hub"), str)
    return pd.read_excel(BytesIO(workbook), sheet_name=None, engine="calamine", dtype=ids)


def cells(workbook):
    return [cell for sheet in openpyxl.load_workbook(BytesIO(workbook)) for row in sheet.iter_rows() for cell in row]


def hubs_in(deck):
    return next(table for table in deck_tables(deck) if "Largest sites" in table)["Hub"].tolist()


def slide_titles(deck):
    return [slide.shapes.title.text.replace("\xa0", " ") for slide in Presentation(BytesIO(deck)).slides]


def slide_texts(deck):
    """All that each slide says, with its tables."""

    def words(shape):
        if getattr(shape, "has_table", False):
            return " ".join(cell.text for cell in shape.table.iter_cells())
        return shape.text if shape.has_text_frame else ""

    return [" ".join(map(words, slide.shapes)) for slide in Presentation(BytesIO(deck)).slides]
