"""The raw cells of a table, before its headers are found."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders import limits


class MergedRange(NamedTuple):
    """Merged cells, from the first row and column to the last, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


class UnreadableCell(str):
    """A cell that is not empty but has no value: an error, or a formula with no saved result."""

    __slots__ = ()


class NumberCell(str):
    """A number with no format of its own. It may have been typed with zeros that the spreadsheet dropped."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Grid:
    file: str
    """The file name shown in findings. In a workbook of several sheets it is `book.xlsx[Sheet]`."""
    rows: list[list[str]]
    title: str = ""
    """The sheet's name."""
    merged: tuple[MergedRange, ...] = ()
    separator: str = ""
    """Of a text file."""

    @property
    def is_empty(self) -> bool:
        return not any(map(has_text, self.rows))

    def transposed(self) -> "Grid":
        """The grid with its columns as rows."""
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        merged = tuple(MergedRange(span.left, span.top, span.right, span.bottom) for span in self.merged)
        return Grid(self.file, rows, self.title, merged)


def check_size(file: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large. One stray cell can turn a small file into a huge table."""
    if columns > limits.COLUMNS or rows * columns > limits.SHEET_CELLS or rows > limits.SHEET_ROWS:
        raise InputError(
            Phrase(
                f"{file} reaches row {rows:,} and column {columns:,}, past the limit of "
                f"{limits.SHEET_ROWS:,} rows, {limits.COLUMNS:,} columns or {limits.SHEET_CELLS:,} cells. "
                "Delete any stray cells, or split it.",
                f"{file} 的範圍到第 {rows:,} 列、第 {columns:,} 欄，超過上限。"
                "請刪除多餘的儲存格，或分成數個檔案。",
            )
        )


def has_text(row: list[str]) -> bool:
    return any(map(str.strip, row))


def column_letters(column: int) -> str:
    """A column as spreadsheets name it: 0 is A, 26 is AA."""
    above, last = divmod(column, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + last)
