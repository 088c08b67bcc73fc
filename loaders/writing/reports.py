"""A load's findings as a workbook: a copy of each table with its faulty cells marked, and a list."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import IO

from xlsxwriter.worksheet import Worksheet

from kb.core.findings import Finding
from kb.model.profiles.columns import Column, columns_of
from kb.model.profiles.model import Model
from loaders import limits, special_columns
from loaders.grids import UnreadableCell
from loaders.headers import SourceTable
from loaders.tables import columns_named
from loaders.writing.entry_sheets import EntrySheets
from loaders.writing.tables import split_long_cells
from loaders.writing.workbook import (
    CellStyle,
    TextWorkbook,
    split_text,
    truncate_text,
    width_of,
    write_workbook,
)

_NOTES, _LIST = "#檢查結果 Findings", "_檢查結果 Findings"
_LIST_COLUMNS = (
    *(("等級\nSeverity", 16), ("檔案\nFile", 28), ("列\nRow", 7), ("編號\nKey", 18), ("欄位\nField", 30)),
    *(("內容\nValue", 30), ("說明", 56), ("Message", 64)),
)
# Excel grows slow with many pop-up notes. The last column holds every finding regardless.
_MOST_POP_UPS, _LONGEST_POP_UP = 2000, 1000
_NARROWEST, _WIDEST = 12, 40


def write_report(
    tables: Sequence[SourceTable], findings: Sequence[Finding], model: Model, file: IO[bytes]
) -> None:
    """Write the report. The user can correct the copied tables and load them instead of the originals."""
    with write_workbook(file) as book:
        entry_sheets = EntrySheets(book, model)
        for table in tables:
            own = [each for each in findings if each.file == table.grid.file]
            marked = _MarkedTable(book, table, model)
            marked.write(own)
            marked.add_help(entry_sheets, own)
        _write_list(book, findings)
        entry_sheets.finish()


class _MarkedTable:
    def __init__(self, book: TextWorkbook, table: SourceTable, model: Model) -> None:
        self._book, self._table, self._model = book, table, model
        grid = table.grid
        self._sheet: Worksheet = book.sheet(
            (grid.title or PurePath(grid.file).name.split(".")[0]).lstrip("_")
        )
        width = max(map(len, grid.rows))
        if table.names[width - 1 :] == [_NOTES]:  # The copy of an earlier report.
            width -= 1
        self._widths = [
            max(len(split_text(row[index])) for row in grid.rows if index < len(row))
            for index in range(width)
        ]
        self._starts = [0]
        for span in self._widths:
            self._starts.append(self._starts[-1] + span)
        self._columns: dict[str, dict[int, Column]] = {}
        self._pop_ups = 0

    def write(self, findings: Sequence[Finding]) -> None:
        table, last = self._table, self._starts[-1]
        by_row: dict[int, list[Finding]] = {}
        for finding in sorted(findings, key=lambda each: not each.is_violation):
            by_row.setdefault(finding.row or 0, []).append(finding)
        for index, name in enumerate(table.names[: len(self._widths)]):
            width = min(max(width_of(name), _NARROWEST), _WIDEST) + 2
            self._sheet.set_column(self._starts[index], last, width, self._book.formats[CellStyle.TEXT])
        self._sheet.set_column(last, last, 2 * _WIDEST)
        for number, row in enumerate(table.grid.rows, 1):
            self._write_row(number, row, by_row.get(number, []))
        self._sheet.freeze_panes(table.start, 0)
        self._sheet.autofilter(table.start - 1, 0, len(table.grid.rows) - 1, last)
        self._sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{limits.SHEET_ROWS}"})

    def add_help(self, entry_sheets: EntrySheets, findings: Sequence[Finding]) -> None:
        """Give the known columns the hints and drop-down codes of their template."""
        profiles = self._model.profiles
        named = {name: profiles[name] for each in findings if (name := each.profile or "") in profiles}
        known = {each: columns_named(self._table.names, each) for each in (named or profiles).values()}
        profile = max(known, key=lambda each: len(known[each]))
        for index, column in known[profile].items():
            if index < len(self._widths):
                entry_sheets.add_help(self._sheet, profile, column, self._table.start, self._starts[index])

    def _write_row(self, number: int, row: list[str], findings: list[Finding]) -> None:
        table, width = self._table, len(self._widths)
        cells = split_long_cells((row + [""] * width)[:width], self._widths)
        if number == table.start:
            for index, name in enumerate(table.names[:width]):
                name = (
                    name if name.startswith(special_columns.CONTINUED) else special_columns.CONTINUED + name
                )
                cells[self._starts[index] + 1 : self._starts[index + 1]] = [name] * (self._widths[index] - 1)
        faults: dict[int, list[Finding]] = {}
        for finding in findings:
            for index in self._cells_of(finding, row[:width]):
                faults.setdefault(self._starts[index], []).append(finding)
        plain = CellStyle.HEADER if table.top < number <= table.start else CellStyle.TEXT
        for index, text in enumerate(cells):
            style = _style_of(faults[index]) if index in faults else plain
            if isinstance(text, UnreadableCell):  # It stays an error, or it would load as text.
                self._sheet.write_formula(number - 1, index, "=NA()", self._book.formats[style], "#N/A")
            elif text or style is not CellStyle.TEXT:
                self._book.write(self._sheet, number - 1, index, text, style)
            if index in faults and self._pop_ups < _MOST_POP_UPS:
                self._pop_ups += 1
                content = "\n".join(f"{each.message.zh}\n{each.message.en}" for each in faults[index])
                size = {"width": 360, "height": 140}
                self._sheet.write_comment(number - 1, index, truncate_text(content, _LONGEST_POP_UP), size)
        if number == table.start:
            self._book.write(self._sheet, number - 1, len(cells), _NOTES, CellStyle.HEADER)
        elif findings and number > table.start:
            notes = "\n".join(map(_note, findings))
            self._book.write(self._sheet, number - 1, len(cells), notes, _style_of(findings))

    def _cells_of(self, finding: Finding, row: list[str]) -> list[int]:
        """Return the indexes of the cells to mark: by the finding's field or group, or else by its value."""
        named = [index for index in self._named(finding) if index < len(self._widths)]
        value = (finding.value or "").removesuffix("…").strip()
        holding = [index for index, cell in enumerate(row) if value and value in cell]
        whole = [index for index in holding if row[index].strip() == value]
        if named:
            return [index for index in named if index in holding] or named
        return next((found for found in (whole, holding) if len(found) == 1), [])

    def _named(self, finding: Finding) -> Iterator[int]:
        if finding.field is None or finding.profile not in self._model.profiles:
            return
        profile = self._model.profiles[finding.profile]
        if profile.name not in self._columns:
            self._columns[profile.name] = columns_named(self._table.names, profile)
        if wanted := columns_of(profile).find(finding.field.zh):
            yield from (index for index, each in self._columns[profile.name].items() if _is_in(each, wanted))


def _is_in(column: Column, wanted: Column) -> bool:
    steps = zip(column.fields, column.positions, wanted.fields, wanted.positions, strict=False)
    return all(field is other and (n or 1) == (m or 1) for field, n, other, m in steps)


def _style_of(findings: Sequence[Finding]) -> CellStyle:
    return CellStyle.VIOLATION if any(each.is_violation for each in findings) else CellStyle.WARNING


def _severity(finding: Finding) -> str:
    return "錯誤 Violation" if finding.is_violation else "警告 Warning"


def _note(finding: Finding) -> str:
    about = f" · {finding.field.zh}" if finding.field else ""
    return f"[{_severity(finding)}{about}] {finding.message.zh} {finding.message.en}"


def _write_list(book: TextWorkbook, findings: Sequence[Finding]) -> None:
    sheet = book.sheet(_LIST)
    for index, (title, width) in enumerate(_LIST_COLUMNS):
        sheet.set_column(index, index, width)
        book.write(sheet, 0, index, title, CellStyle.HEADER)
    for number, each in enumerate(sorted(findings, key=lambda finding: not finding.is_violation), 1):
        book.write(sheet, number, 0, _severity(each), _style_of([each]))
        field = each.field.both if each.field else None
        content = (each.file, each.row, each.key, field, each.value, each.message.zh, each.message.en)
        for index, text in enumerate(content, 1):
            book.write(sheet, number, index, str(text or ""), CellStyle.PROSE)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(findings), len(_LIST_COLUMNS) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:H{limits.SHEET_ROWS}"})
