"""`load --report`."""

import openpyxl
import pytest

import loaders
from kb.ledger.intake.report import LoadOptions
from kb.model.records.record import Ref
from loaders.writing.reports import write_report
from tests.support import load_files

RED, YELLOW = "FFFFC7CE", "FFFFEB9C"


def marked(sheet):
    return {cell.coordinate: cell.fill.fgColor.rgb for row in sheet for cell in row if cell.comment}


@pytest.fixture
def report_on(catalogue, tmp_path):
    def report(content, name="table.csv", **options):
        if isinstance(content, str):
            (tmp_path / name).write_text(content, encoding="utf-8")
        else:
            content.save(tmp_path / name)
        tables = []
        rows = loaders.read([tmp_path / name], catalogue.model, loaders.Options(**options), tables.append)
        findings = catalogue.load(rows, LoadOptions(dry_run=True)).findings
        with (tmp_path / "report.xlsx").open("wb") as file:
            write_report(tables, findings, catalogue.model, file)
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return report


def test_the_marked_copy_is_mended_and_loaded(quick_command, catalogue, tmp_path):
    (tmp_path / "books.csv").write_text(
        "清冊\n文書登錄號,館藏題名,保存現況,所屬當代族群,尺寸-數值\n007,=1+1,尚好,納西,9x28\nB,,良,納西,9x28\n",
        encoding="utf-8",
    )
    assert quick_command("load", "books.csv", "--report", "report.xlsx").returncode == 1
    workbook = openpyxl.load_workbook(tmp_path / "report.xlsx")
    sheet, listed, _, _ = workbook.worksheets
    assert marked(sheet) == {"C3": RED, "B4": YELLOW}
    assert "良、可、劣" in sheet["C3"].comment.text
    assert "保存現況" in sheet["F3"].value
    assert [row[2].value for row in listed][1:] == ["3", "4"]
    sheet["C3"] = "可"
    workbook.save(tmp_path / "report.xlsx")
    assert load_files(catalogue, tmp_path / "report.xlsx").stored == 2
    assert catalogue.view(staff=True).label(Ref("manuscript", "007")) == "=1+1"


def test_a_later_entry_an_unknown_header_and_a_stray_cell_are_found(report_on):
    table = "文書登錄號,館藏題名,文書詮釋資料-使用限制,文書詮釋資料[2]-使用限制,題茗\nA,甲,開放,半開,x,多\n"
    faults = marked(report_on(table).worksheets[0])
    assert {cell for cell, colour in faults.items() if colour == RED} == {"D2", "E1", "F2"}


def test_under_a_map_the_value_tells_the_cell(report_on, tmp_path):
    map_file = tmp_path / "map.toml"
    map_file.write_text('profile = "work"\n[columns]\nno = "識別碼"\nstage = "狀態"\n', encoding="utf-8")
    assert marked(report_on("no,stage\nA,著錄\n", map_file=map_file).worksheets[0]) == {"B2": RED}


def test_the_copy_loses_no_long_text_and_keeps_an_error_an_error(report_on, catalogue, tmp_path):
    report_on(f"識別碼,題名,描述,風格\nA,甲,{'長' * 40_000},古\n")
    [row] = loaders.read([tmp_path / "report.xlsx"], catalogue.model).rows
    assert ("長" * 40_000,) in row.cells.values()
    workbook = openpyxl.Workbook()
    for cells in (["識別碼", "題名", "風格"], ["A", "#REF!", "古"]):
        workbook.active.append(cells)
    assert marked(report_on(workbook, "table.xlsx").worksheets[0])["B2"] == RED
    assert load_files(catalogue, tmp_path / "report.xlsx").rejected == 1


@pytest.mark.parametrize("name", ["report.csv", "books.xlsx", "nowhere/report.xlsx"])
def test_a_bad_name_is_refused_before_anything_is_stored(quick_command, tmp_path, name):
    (tmp_path / "books.xlsx").write_text("識別碼,題名,風格\nA,甲,古\n", encoding="utf-8")
    assert quick_command("load", "books.xlsx", "--report", name).returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["books.xlsx"]
