"""Excel's xlsx.

Read directly, because a catalogue needs each cell's format, errors and merges. calamine gives no formats, and
reads an error as an empty cell; openpyxl gives merges only by holding the whole workbook as objects.
"""

import posixpath
import re
from datetime import datetime
from functools import cache, partial

from loaders.grids import MergedRange, UnreadableCell, check_size
from loaders.workbooks.number_formats import BUILT_IN, GENERAL, build_formatter, format_date
from loaders.workbooks.packages import ZipPackage
from loaders.workbooks.sheets import Sheet, SheetContents
from loaders.xml_parsing import Element

ROOT_LINKS = "_rels/.rels"

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")


def sheets_of(package: ZipPackage) -> list[Sheet]:
    return _Workbook(package).sheets


class _Workbook:
    def __init__(self, package: ZipPackage) -> None:
        self._package = package
        main = dict(_links(package, "").values())["officeDocument"]
        links = _links(package, main)
        parts = dict(links.values())
        self._strings = _shared_strings(package, parts["sharedStrings"]) if "sharedStrings" in parts else []
        self._formats = _formats(package, parts["styles"]) if "styles" in parts else {}
        self._from_1904 = self._is_uncalculated = False
        self.sheets: list[Sheet] = []
        for element in package.elements(main, ["workbookPr", "sheet", "calcPr"]):
            if str(element.tag).endswith("calcPr"):
                # A program that cannot calculate writes 0 for each formula, and asks Excel to do it.
                self._is_uncalculated = element.get("fullCalcOnLoad") in ("1", "true")
                continue
            if str(element.tag).endswith("workbookPr"):
                self._from_1904 |= element.get("date1904") in ("1", "true")
                continue
            link = next((value for name, value in element.items() if name.endswith("}id")), "")
            if link in links and links[link][0] == "worksheet":
                is_hidden = element.get("state", "visible") != "visible"
                contents = partial(self._contents, links[link][1])
                self.sheets.append(Sheet(_unescaped(element.get("name", "")), is_hidden, contents))

    def _contents(self, part: str) -> SheetContents:
        rows: list[list[str]] = []
        merged: list[MergedRange] = []
        number = width = 0
        for element in self._package.elements(part, ["row", "mergeCell"]):
            if str(element.tag).endswith("row"):
                number = int(element.get("r") or number + 1)
                if cells := self._row(element):
                    width = max(width, len(cells))
                    check_size(self._package.name, number, width)
                    rows += ([] for _ in range(number - len(rows)))
                    rows[number - 1] = cells
            elif span := _RANGE.fullmatch(element.get("ref", "")):
                merged.append(
                    MergedRange(int(span[2]) - 1, _column(span[1]), int(span[4]) - 1, _column(span[3]))
                )
            element.clear()
        return rows, merged

    def _row(self, row: Element) -> list[str]:
        cells: list[str] = []
        column = -1
        for cell in row:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if len(cell) and (text := self._text(cell)):
                if column == len(cells):
                    cells.append(text)
                else:
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
        return cells

    def _text(self, cell: Element) -> str:
        kind = cell.get("t")
        if kind == "inlineStr":
            return _rich_text(cell[-1])
        value = formula = None
        for child in cell:
            if str(child.tag).endswith("v"):
                value = child.text
            elif str(child.tag).endswith("f"):
                formula = child.text or ""
        if formula is not None and value == "0" and self._is_uncalculated:
            return UnreadableCell(f"={formula}")
        if not value:
            return "" if formula is None or kind == "str" else UnreadableCell(f"={formula}")
        match kind:
            case "s":
                return self._strings[int(value)]
            case "str":
                return _unescaped(value)
            case "e":
                return UnreadableCell(value)
            case "b":
                return "true" if value == "1" else "false"
        code = self._formats.get(cell.get("s", "0"), GENERAL)
        if kind == "d":
            return format_date(datetime.fromisoformat(value), code) if "-" in value else value
        return build_formatter(code, from_1904=self._from_1904)(float(value))


def _links(package: ZipPackage, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by id."""
    folder, name = posixpath.split(part)
    links = {}
    for link in package.elements(posixpath.join(folder, "_rels", f"{name}.rels"), ["Relationship"]):
        target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
        if target in package:
            links[link.get("Id", "")] = (link.get("Type", "").rpartition("/")[2], target)
    return links


def _shared_strings(package: ZipPackage, part: str) -> list[str]:
    strings = []
    for item in package.elements(part, ["si"]):
        strings.append(_rich_text(item))
        item.clear()
    return strings


def _rich_text(item: Element) -> str:
    """The text of its runs, without the phonetic guides that lie beside them."""
    if len(item) == 1 and str(item[0].tag).endswith("}t"):
        return _unescaped(item[0].text or "")
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _formats(package: ZipPackage, part: str) -> dict[str, str]:
    """The number format of each cell style."""
    codes = dict(BUILT_IN)
    styles: list[int] = []
    for element in package.elements(part, ["numFmts", "cellXfs"]):
        for each in element.iterfind("{*}numFmt"):
            codes[int(each.get("numFmtId", "0"))] = each.get("formatCode", GENERAL)
        styles += [int(each.get("numFmtId", "0")) for each in element.iterfind("{*}xf")]
    return {str(index): codes.get(number, GENERAL) for index, number in enumerate(styles)}


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters[:20]} is no column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
