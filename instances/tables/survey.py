"""What calamine does not tell: how large a sheet is before it is loaded, and which cells hold errors.

It reads an error as an empty cell, which would pass for a task without predecessors.
"""

import io
import posixpath
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from .grid import UNSAVED, Fault, column_number

Attributes = dict[str, str]


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    faults: dict[tuple[int, int], Fault] = field(default_factory=dict)

    @property
    def area(self) -> int:
        return self.height * self.width

    def reach(self, row: int, column: int) -> None:
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    parts = {name.lower(): name for name in archive.namelist()}
    surveys = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        target = next((targets.get(link) for key, link in sheet.items() if key.endswith(":id")), None)
        if target is not None:
            scan = _ExcelScan()
            _parse(archive, parts[target.lower()], scan.start, scan.characters)
            surveys[sheet["name"]] = scan.survey
    return surveys


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    scan = _OpenDocumentScan()
    _parse(archive, "content.xml", scan.start, scan.characters)
    return scan.surveys


def survey_xls(content: bytes) -> dict[str, Survey]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:  # xlrd lets many kinds escape from a damaged file
        raise ValueError(error) from None
    return {
        sheet.name: Survey(
            sheet.nrows,
            sheet.ncols,
            {
                (row, column): Fault(xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A"))
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            },
        )
        for sheet in book.sheets()
    }


class _ExcelScan:
    def __init__(self) -> None:
        self.survey = Survey()
        self._row = self._column = -1
        self._kind = self._tag = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag = tag.rpartition(":")[2]
        if tag == "c":
            self._kind = attributes.get("t", "n")
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = (
                    int(reference[len(letters) :]) - 1,
                    column_number(letters[:4].upper()),
                )
            else:
                self._column += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag in ("v", "is", "f") and self._column >= 0:
            self.survey.reach(self._row, self._column)
            # A formula whose value is text may rightly be empty.
            if tag == "f" and self._kind not in ("str", "inlineStr"):
                self.survey.faults[self._row, self._column] = UNSAVED

    def characters(self, text: str) -> None:
        if self._tag == "v" and (self._kind == "e" or self.survey.faults) and text.strip():
            if self._kind == "e":
                self.survey.faults[self._row, self._column] = Fault(text)
            else:
                self.survey.faults.pop((self._row, self._column), None)


class _OpenDocumentScan:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._row = self._next_row = self._column = 0
        self._error: tuple[int, int] | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._survey = self.surveys.setdefault(attributes.get("table:name", ""), Survey())
            self._next_row = 0
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            place, self._error = (self._row, self._column), None
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self._survey.reach(self._next_row - 1, self._column - 1)
            if attributes.get("calcext:value-type") == "error":
                self._survey.reach(*place)
                self._survey.faults[place], self._error = Fault("#N/A"), place

    def characters(self, text: str) -> None:
        if self._error is not None and text.strip():
            self._survey.faults[self._error] = Fault(text)


def _elements(archive: ZipFile, part: str, name: str) -> list[Attributes]:
    found: list[Attributes] = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag.rpartition(":")[2] == name:
            found.append(attributes)

    _parse(archive, part, start, None)
    return found


def _parse(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    characters: Callable[[str], None] | None,
) -> None:
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    with archive.open(part) as stream:
        parser.ParseFile(stream)
