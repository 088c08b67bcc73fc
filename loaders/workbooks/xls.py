"""Excel 97-2003's xls."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import xlrd

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders.grids import MergedRange, UnreadableCell
from loaders.sources import InputFile
from loaders.workbooks.number_formats import (
    BUILT_IN,
    GENERAL,
    NumberFormatter,
    build_formatter,
    format_general,
)
from loaders.workbooks.sheets import Sheet, SheetContents


def sheets_of(source: InputFile, encoding: str | None) -> list[Sheet]:
    with _refusing_damage(source):
        book = xlrd.open_workbook(
            file_contents=source.data,
            formatting_info=True,
            ragged_rows=True,
            encoding_override=encoding,
            logfile=io.StringIO(),
        )
        shows = {
            index: build_formatter(_format(book, style.format_key), from_1904=bool(book.datemode))
            for index, style in enumerate(book.xf_list)
        }
    return [Sheet(s.name, bool(s.visibility), partial(_contents, s, shows)) for s in book.sheets()]


@contextmanager
def _refusing_damage(source: InputFile) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # xlrd can raise any exception on a damaged file.
        raise InputError(
            Phrase(
                f"{source.name} is damaged, has a password, or is not a workbook. "
                "Open it in a spreadsheet program, and save it as xlsx with no password.",
                f"{source.name} 已損毀、設有密碼，或不是活頁簿。請用試算表軟體開啟，另存為沒有密碼的 xlsx。",
            )
        ) from error


def _format(book: xlrd.Book, key: int) -> str:
    stated = book.format_map.get(key)
    return BUILT_IN.get(key) or (stated and stated.format_str) or GENERAL


def _contents(sheet: xlrd.sheet.Sheet, shows: dict[int, NumberFormatter]) -> SheetContents:
    rows = [[_text(cell, shows) for cell in row] for row in sheet.get_rows()]
    return rows, [
        MergedRange(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells
    ]


def _text(cell: xlrd.sheet.Cell, shows: dict[int, NumberFormatter]) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return shows.get(cell.xf_index, format_general)(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
        case xlrd.XL_CELL_ERROR:
            return UnreadableCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value)
