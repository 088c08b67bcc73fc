from io import BytesIO

import openpyxl
import pytest

from kb.model.profiles.columns import columns_of
from kb.model.profiles.fields import FieldKind
from kb.model.profiles.model import load_model
from kb.model.records.record import Ref
from loaders.writing.templates import template
from tests.support import load_files

MODEL = load_model()


def opened(name):
    return openpyxl.load_workbook(BytesIO(template(MODEL.profile(name), MODEL)))


def cell_under(sheet, name, row=2):
    header = next(cell for cell in sheet[1] if cell.value.lstrip("*").partition("\n")[0] == name)
    return sheet.cell(row, header.column)


def validation_of(sheet, name):
    cell = cell_under(sheet, name).coordinate
    return next(each for each in sheet.data_validations.dataValidation if cell in each.sqref)


def offered(book, validation):
    title, _, cells = validation.formula1.partition("!")
    return [cell.value for [cell] in book[title.strip("'")][cells.replace("$", "")]]


@pytest.mark.parametrize("name", MODEL.profiles)
def test_every_typed_field_has_a_text_column_and_every_offered_code_is_accepted(name):
    profile, book = MODEL.profile(name), opened(name)
    sheet = book.worksheets[0]
    columns = [columns_of(profile).find(cell.value) for cell in sheet[1]]
    typed = {c for c in profile.walk() if all(f.is_typed for f in c) and c[-1].kind is not FieldKind.GROUP}
    assert {column.fields for column in columns} == typed
    assert columns[0].field is profile.key_fields[0]
    assert {each.number_format for each in sheet.column_dimensions.values()} == {"@"}
    for column in columns:
        validation = validation_of(sheet, column.name.zh)
        assert 0 < len(validation.prompt) <= 255
        if (codes := column.field.codes) and codes.codes:
            assert tuple(map(codes.find, offered(book, validation))) == codes.codes


def test_headers_and_help_are_in_both_languages():
    book = opened("manuscript")
    field = MODEL.profile("manuscript").key_fields[0]
    assert book.worksheets[0]["A1"].value == f"*{field.column.zh}\n{field.column.en}"
    told = {cell for row in book["_說明 Help"].values for cell in row}
    assert {field.description.zh, field.description.en} <= told


def test_only_a_closed_table_refuses_other_text():
    sheet = opened("manuscript").worksheets[0]
    assert validation_of(sheet, "狀態").showErrorMessage
    assert validation_of(sheet, "語言").type == "list"
    assert not validation_of(sheet, "語言").showErrorMessage


def test_a_filled_in_template_loads(catalogue, tmp_path):
    book = opened("work")
    for name, text in {"識別碼": "00123", "題名": "地契"}.items():
        cell_under(book.worksheets[0], name).value = text
    book.save(tmp_path / "filled.xlsx")
    report = load_files(catalogue, tmp_path / "filled.xlsx")
    assert report.changed == (Ref("work", "00123"),)


def test_the_command_never_replaces_a_filled_in_template(quick_command, tmp_path):
    assert quick_command("template", "work").stdout == "work.xlsx\n"
    assert (tmp_path / "work.xlsx").read_bytes() == template(MODEL.profile("work"), MODEL)
    (tmp_path / "work.xlsx").write_bytes(b"a week's work")
    refused = quick_command("template", "work")
    assert (refused.returncode, "--force" in refused.stderr) == (2, True)
    assert (tmp_path / "work.xlsx").read_bytes() == b"a week's work"
