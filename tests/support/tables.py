"""Small spreadsheets, made where they are used."""

from datetime import date, time, timedelta
from typing import NamedTuple

import xlsxwriter
from python_calamine import load_workbook

from linewright.instances.reading import read_with_notes


class Formula(NamedTuple):
    text: str
    saved: object


def save(folder, content, name=None):
    """Text becomes a CSV file, and rows or a dict of sheets a workbook."""
    if isinstance(content, str | bytes):
        path = folder / (name or "table.csv")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path
    path = folder / (name or "table.xlsx")
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        formats = {date: "d-mmm", time: "h:mm:ss", timedelta: "[h]:mm:ss"}
        for title, rows in (content if isinstance(content, dict) else {"Data": content}).items():
            sheet = book.add_worksheet(title)
            for row, values in enumerate(rows):
                for column, value in enumerate(values):
                    if isinstance(value, Formula):
                        sheet.write_formula(row, column, value.text, None, value.saved)
                    elif type(value) in formats:
                        style = book.add_format({"num_format": formats[type(value)]})
                        sheet.write_datetime(row, column, value, style)
                    else:
                        sheet.write(row, column, value)
    return path


def reading(folder, content, sheet=None, columns=None, **overrides):
    return read_with_notes(save(folder, content), overrides, sheet, columns)


def sheets_of(path):
    book = load_workbook(path)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
