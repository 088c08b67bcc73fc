"""OpenDocument's ods. Its styles are converted to Excel format codes, so both show numbers the same way."""

from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import datetime

from loaders import limits
from loaders.grids import MergedRange, UnreadableCell, check_size
from loaders.workbooks.number_formats import GENERAL, build_formatter, format_date
from loaders.workbooks.packages import ZipPackage
from loaders.workbooks.sheets import Sheet, SheetContents
from loaders.xml_parsing import Element, local_name

CONTENT = "content.xml"

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_STYLES = ("style", "number-style", "date-style", "percentage-style", "currency-style")
_DATE_LETTERS = {"year": "yy", "month": "m", "day": "d", "hours": "h", "minutes": "m", "seconds": "s"}
_MOST_PLACES = 30


def sheets_of(package: ZipPackage) -> list[Sheet]:
    styles = _Styles()
    for element in package.elements("styles.xml", _STYLES) if "styles.xml" in package else ():
        styles.add(element)
    sheets: list[Sheet] = []
    table = _Table(package.name, styles)
    for element in package.elements(CONTENT, (*_STYLES, "table-column", "table-row", "table")):
        match local_name(element):
            case "table-row":
                table.add_row(element)
            case "table-column":
                table.add_column(element)
            case "table":
                is_hidden = element.get(f"{_TABLE}style-name") in styles.hidden
                sheets.append(Sheet(element.get(f"{_TABLE}name", ""), is_hidden, table.contents))
                table = _Table(package.name, styles)
            case _:
                styles.add(element)
        element.clear()
    return sheets


@dataclass
class _Styles:
    hidden: set[str] = field(default_factory=set)
    codes: dict[str, str] = field(default_factory=dict)
    follows: dict[str, str] = field(default_factory=dict)

    def add(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name", "")
        if local_name(style) != "style":
            # A conditional style formats negative numbers. Its first condition names the usual style.
            if (usual := style.find(f"{_STYLE}map")) is not None:
                self.follows[name] = usual.get(f"{_STYLE}apply-style-name", "")
            else:
                self.codes[name] = "".join(map(_code, style))
        elif style.find(f"*[@{_TABLE}display='false']") is not None:
            self.hidden.add(name)
        elif other := style.get(f"{_STYLE}data-style-name") or style.get(f"{_STYLE}parent-style-name"):
            self.follows[name] = other

    def code_of(self, name: str) -> str:
        for _ in range(limits.NESTING):
            if name not in self.follows:
                break
            name = self.follows[name]
        return self.codes.get(name, GENERAL)


def _code(part: Element) -> str:
    name = local_name(part)
    if name in ("text", "currency-symbol"):
        return "%" if part.text == "%" else '"{}"'.format((part.text or "").replace('"', ""))
    if name == "year" and part.get(f"{_NUMBER}calendar") == "ROC":
        return "[$-404]e"
    if name in _DATE_LETTERS:
        is_named = part.get(f"{_NUMBER}textual") == "true"
        return _DATE_LETTERS[name] * (3 if is_named else 2 if part.get(f"{_NUMBER}style") == "long" else 1)
    if name != "number":
        return GENERAL if name in ("scientific-number", "fraction") else ""
    whole, decimals = (
        min(int(part.get(f"{_NUMBER}{places}", "-1")), _MOST_PLACES)
        for places in ("min-integer-digits", "decimal-places")
    )
    if decimals < 0 and whole <= 1:
        return GENERAL
    least = min(int(part.get(f"{_NUMBER}min-decimal-places", decimals)), decimals)
    places = ["#", *"0" * whole]
    for text in part.iterfind(f"{_NUMBER}embedded-text"):
        places[max(len(places) - 1 - int(text.get(f"{_NUMBER}position", "0")), 0)] += f'"{text.text or ""}"'
    return "".join(places) + "." + ("0" * least).ljust(decimals, "#")


class _Table:
    def __init__(self, file: str, styles: _Styles) -> None:
        self._file, self._styles = file, styles
        self._rows: list[list[str]] = []
        self._merged: list[MergedRange] = []
        self._column_ends: list[int] = []
        self._column_styles: list[str] = []
        self._next_row = self._width = 0

    def contents(self) -> SheetContents:
        return self._rows, self._merged

    def add_column(self, column: Element) -> None:
        start = self._column_ends[-1] if self._column_ends else 0
        self._column_ends.append(start + _count(column, "columns-repeated"))
        self._column_styles.append(column.get(f"{_TABLE}default-cell-style-name", ""))

    def add_row(self, row: Element) -> None:
        top, times = self._next_row, _count(row, "rows-repeated")
        self._next_row += times
        cells: list[str] = []
        column = 0
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (text := self._text(cell, column)):
                self._width = max(self._width, column + repeats)
                check_size(self._file, self._next_row, self._width)
                cells += [""] * (column - len(cells)) + [text] * repeats
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self._merged.append(MergedRange(top, column, top + down - 1, column + across - 1))
            column += repeats
        if cells:
            self._rows += ([] for _ in range(top - len(self._rows)))
            self._rows += (list(cells) for _ in range(times))

    def _text(self, cell: Element, column: int) -> str:
        kind = cell.get(f"{_OFFICE}value-type")
        shown = "\n".join(map(_paragraph, cell.iterfind(f"{_TEXT}p")))
        if cell.get(_CALC_TYPE) == "error":
            return UnreadableCell(shown or "#N/A")
        if kind is None and not shown and (formula := cell.get(f"{_TABLE}formula")) and not len(cell):
            return UnreadableCell(formula)
        if kind == "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value", shown))
        if kind not in ("date", "float", "percentage", "currency"):
            return shown or cell.get(f"{_OFFICE}string-value", "")
        index = bisect_right(self._column_ends, column)
        style = cell.get(f"{_TABLE}style-name") or "".join(self._column_styles[index : index + 1])
        code = self._styles.code_of(style)
        try:
            if kind == "date":
                return format_date(datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")), code)
            return build_formatter(code)(float(cell.get(f"{_OFFICE}value", "")))
        except ValueError:  # Such as a date before 1 CE.
            return shown


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)


def _paragraph(element: Element) -> str:
    pieces = [element.text or ""]
    for child in element:
        match local_name(child):
            case "s":
                pieces.append(" " * min(int(child.get(f"{_TEXT}c", "1")), 1000))
            case "tab":
                pieces.append("\t")
            case "line-break":
                pieces.append("\n")
            case _:
                pieces.append(_paragraph(child))
        pieces.append(child.tail or "")
    return "".join(pieces)
