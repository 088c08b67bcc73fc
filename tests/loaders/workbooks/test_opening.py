"""The three workbook formats, each written by an outside library."""

import io
import random
import zipfile
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import number, opendocument, style, table, text
from python_calamine import CalamineWorkbook

from kb.core.errors import InputError
from loaders import Options, limits
from loaders.sources import InputFile
from loaders.workbooks.opening import grids_in

PADDED, MONTH = "0000", 'yyyy"年"mm"月"'
JARS = [
    ["罐號", "燒製日期", "故事", "保管", None],
    [None, None, None, "保管人", "櫃位"],
    [(12, PADDED), (date(1941, 9, 1), MONTH), "one\ntwo  𠀀", "和才", 17.5],
    ["J2", None, "'=1+1", None, 3],
]
MERGED = [(0, 3, 0, 4), (2, 3, 3, 3)]


def cells_of(rows):
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            if cell is not None:
                yield down, across, *(cell if isinstance(cell, tuple) else (cell, "General"))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xlsx(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for down, across, value, code in cells_of(rows):
            sheet.cell(down + 1, across + 1, value).number_format = code
        for top, left, bottom, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(book)


def as_xls(sheets, merged=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "hidden")
        for down, across, value, code in cells_of(rows):
            sheet.write(down, across, value, xlwt.easyxf(num_format_str=code))
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
    return saved(book)


def as_ods(sheets, merged=()):
    book = opendocument.OpenDocumentSpreadsheet()
    padded, month = number.NumberStyle(name="N1"), number.DateStyle(name="N2")
    padded.addElement(number.Number(minintegerdigits=4, decimalplaces=0))
    for part in (number.Year(style="long"), "年", number.Month(style="long"), "月"):
        month.addElement(number.Text(text=part) if isinstance(part, str) else part)
    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    cell_styles = [style.Style(name=f"c{n}", family="table-cell", datastylename=f"N{n}") for n in (1, 2)]
    for each in (padded, month, hidden, *cell_styles):
        book.automaticstyles.addElement(each)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": hidden} if name == "hidden" else {}))
        cells = [[table.TableCell() for _ in row] for row in rows]
        for down, across, value, code in cells_of(rows):
            cells[down][across] = ods_cell(value, {PADDED: "c1", MONTH: "c2"}.get(code, "Default"))
        for top, left, bottom, right in merged:
            cells[top][left].setAttribute("numberrowsspanned", bottom - top + 1)
            cells[top][left].setAttribute("numbercolumnsspanned", right - left + 1)
        # Spreadsheets pad a sheet to its full size with repeated blanks.
        for row in (*cells, []):
            sheet.addElement(element := table.TableRow(numberrowsrepeated=1 if row else 1_048_000))
            for cell in (*row, table.TableCell(numbercolumnsrepeated=16_000)):
                element.addElement(cell)
        book.spreadsheet.addElement(sheet)
    return saved(book)


def ods_cell(value, style_name):
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat(), stylename=style_name)
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value, stylename=style_name)
    cell = table.TableCell(valuetype="string")
    for line in value.split("\n"):
        cell.addElement(text.P(text=line))
    return cell


every_format = pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])


@every_format
def test_cells_are_read_as_shown_and_a_merged_one_belongs_to_each_record(read_file, write):
    found = read_file(write({"a": JARS}, MERGED), "book.xlsx")
    assert found.records == [
        {
            "罐號": ["0012"],
            "燒製日期": ["1941年09月"],
            "故事": ["one\ntwo  𠀀"],
            "保管人": ["和才"],
            "櫃位": ["17.5"],
        },
        {"罐號": ["J2"], "燒製日期": [], "故事": ["'=1+1"], "保管人": ["和才"], "櫃位": ["3"]},
    ]
    assert [row.number for row in found.rows] == [3, 4]
    assert not found.findings


@every_format
def test_each_sheet_has_its_own_profile(read_file, write):
    persons = [["名稱", "別名"], ["和才", "才"]]
    sheets = {"a": JARS, "人物": persons, "_codes": JARS, "hidden": JARS, "blank": [], "說明": [["請勿修改"]]}
    found = read_file(write(sheets), "book.xlsx")
    assert [(row.profile.name, row.file.partition("xlsx")[2]) for row in found.rows] == [
        ("jar", "[a]"),
        ("jar", "[a]"),
        ("person", "[人物]"),
    ]
    assert [(f.file.partition("xlsx")[2], f.is_violation) for f in found.findings] == [("[說明]", False)]
    assert len(read_file(write(sheets), "book.xlsx", sheet="hidden").rows) == 2
    assert len(read_file(write(sheets), "book.xlsx", sheet="2").rows) == 1
    with pytest.raises(InputError, match="--sheet one of: a, 人物"):
        read_file(write(sheets), "book.xlsx", sheet="b")


@every_format
def test_a_damaged_workbook_is_refused_or_read_but_never_crashes(read_file, write):
    data, chance = write({"a": JARS}), random.Random(1)
    with pytest.raises(InputError, match="damaged"):
        read_file(data[: len(data) // 3], "book.xlsx")
    for _ in range(60):
        damaged = bytearray(data)
        damaged[chance.randrange(8, len(data))] ^= 0xFF
        with suppress(InputError):
            read_file(bytes(damaged), "book.xlsx")


def test_xlsx_text_agrees_with_calamine():
    rows = [["a_x000D_b", " padded ", None, "<&>"], [None] * 4, ["東巴經", None, "x", "y"]]
    data = as_xlsx({"a": rows})
    [grid] = grids_in(InputFile("a.xlsx", data), Options())
    expected = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    assert [row + [""] * (4 - len(row)) for row in grid.rows] == expected


@pytest.mark.parametrize("cell", ["#N/A", "=1+1"])
def test_an_error_or_a_formula_with_no_result_does_not_clear_the_field(read_file, cell):
    found = read_file(as_xlsx({"a": [["罐號", "罐名"], ["J1", cell]]}), "a.xlsx")
    assert [(finding.is_violation, finding.value) for finding in found.findings] == [(True, cell)]


def changed(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(file := io.BytesIO(), "w") as after:
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new) if name == part else before.read(name))
    return file.getvalue()


def test_a_workbook_that_declares_entities_is_refused(read_file):
    declaration = b'<!DOCTYPE a [<!ENTITY e "x">]><worksheet'
    data = changed(as_xlsx({"a": JARS}), "xl/worksheets/sheet1.xml", b"<worksheet", declaration)
    with pytest.raises(InputError, match="entities"):
        read_file(data, "a.xlsx")


def test_a_small_file_cannot_make_a_vast_sheet(read_file):
    old, new = b'number-rows-repeated="1"', b'number-rows-repeated="999999999"'
    with pytest.raises(InputError, match="past the limit"):
        read_file(changed(as_ods({"a": JARS}), "content.xml", old, new), "a.ods")
    with pytest.raises(InputError, match="past the limit"):
        read_file(as_xlsx({"a": [*[[]] * 5000, [*[None] * 16_000, "x"]]}), "a.xlsx")


def test_the_limit_on_unpacked_size(read_file, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_file(as_xlsx({"a": JARS}), "a.xlsx")
