"""An xlsx workbook in which everything is text, written a row at a time."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from enum import Enum
from tempfile import TemporaryDirectory
from typing import IO

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

LONGEST_CELL = 32_767
"""In UTF-16 units, as Excel counts."""

_LONGEST_SHEET_NAME = 31
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_SURROGATE = re.compile("[\ud800-\udfff]")

_TEXT = {"num_format": "@", "valign": "top"}
_HEADER = {**_TEXT, "bold": True, "text_wrap": True, "border": 1, "border_color": "#C9C2B4"}


class CellStyle(Enum):
    TEXT = _TEXT
    PROSE = _TEXT | {"text_wrap": True}
    HEADER = _HEADER | {"bg_color": "#F1EDE4"}
    REQUIRED = _HEADER | {"bg_color": "#F6DFA8"}
    STAFF_ONLY = _HEADER | {"bg_color": "#D9DEE6"}
    VIOLATION = _TEXT | {"bg_color": "#FFC7CE", "font_color": "#7A0010", "text_wrap": True}
    WARNING = _TEXT | {"bg_color": "#FFEB9C", "font_color": "#5F3F00", "text_wrap": True}


class TextWorkbook:
    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self.formats = {style: workbook.add_format(style.value) for style in CellStyle}
        self._names = {"history"}  # Excel reserves this name.

    def sheet(self, title: str) -> Worksheet:
        """Add a sheet. Its title is adjusted to Excel's rules for sheet names."""
        stem = _NOT_IN_SHEET_NAMES.sub(" ", title).strip() or "Sheet"
        name, number = truncate_text(stem, _LONGEST_SHEET_NAME), 1
        while name.lower() in self._names:
            number += 1
            name = f"{truncate_text(stem, _LONGEST_SHEET_NAME - 6)} {number}"
        self._names.add(name.lower())
        return self.workbook.add_worksheet(name)

    def write(
        self, sheet: Worksheet, row: int, column: int, text: str, style: CellStyle = CellStyle.TEXT
    ) -> None:
        """Write a cell. Rows must come in order. Text that is too long is cut, so split it first."""
        if text:
            # XlsxWriter would take `<r>…</r>` for its own markup, and write it unescaped.
            text += " " * (text.startswith("<r>") and text.endswith("</r>"))
            sheet.write_string(row, column, truncate_text(text, LONGEST_CELL), self.formats[style])
        else:
            sheet.write_blank(row, column, None, self.formats[style])


@contextmanager
def write_workbook(file: IO[bytes]) -> Iterator[TextWorkbook]:
    with TemporaryDirectory(prefix="dianzang-") as scratch:
        workbook = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        # A fixed date, so that the same records always give the same bytes.
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        try:
            yield TextWorkbook(workbook)
        finally:
            workbook.close()


def split_text(text: str, longest: int = LONGEST_CELL) -> list[str]:
    """Split the text into parts of at most `longest` UTF-16 units."""
    if 2 * len(text) <= longest:
        return [text]
    found = []
    while text:
        units = text[:longest].encode("utf-16-le", "replace")[: 2 * longest]
        length = len(units.decode("utf-16-le", "ignore"))
        found.append(text[:length])
        text = text[length:]
    return found


def truncate_text(text: str, longest: int) -> str:
    text = text if text.isascii() else _SURROGATE.sub("\ufffd", text)
    return text if len(split_text(text, longest)) == 1 else split_text(text, longest - 1)[0] + "…"


def width_of(text: str) -> int:
    """How many of Excel's units of width its longest line takes."""
    return max(sum(1 + (character >= "\u2e80") for character in line) for line in text.split("\n"))
