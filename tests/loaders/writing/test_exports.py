"""Exports that `load` reads back."""

import csv
import json
from io import BytesIO

import openpyxl
import pytest
from pyoxigraph import RdfFormat, parse

from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.model.records.record import Ref
from tests.loaders.writing.exporting import FORMATS, exported, stored_in
from tests.support import OPENED, book, dump, load_files, store

pytestmark = pytest.mark.slow


def work(key, **cells):
    return "work", {"識別碼": key, **OPENED, **cells}


def reloaded(path, tmp_path):
    other = Catalogue(tmp_path / f"from-{path.name}")
    assert not load_files(other, path).has_violations
    return other


@pytest.mark.parametrize("name", FORMATS)
def test_the_sources_records_come_back_as_the_same_graph(clean, copy_of, tmp_path, name):
    path = exported(clean, name, tmp_path)
    assert dump(reloaded(path, tmp_path).view(staff=True)) == dump(clean.view(staff=True))
    again = load_files(copy_of(clean), path)
    assert (again.stored, again.unchanged) == (0, clean.ledger.size())


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Namesakes, a renamed person and place, a merged person, formulas, and a very long text."""
    catalogue = Catalogue(tmp_path_factory.mktemp("awkward"))
    store(
        catalogue,
        ("person", {"姓名": "和才"}),
        ("person", {"識別碼": "other", "姓名": "和才"}),
        work("00123", 題名="=1+1", 貢獻者=["Li, Lin-tsan", "王𠀀（標音）"], 風格=["甲、乙", "'@x", '="a"']),
        work("123", 題名="東巴經", 貢獻者=["和才 {other}", "黄弓"], 創作地點="雲南省麗江縣"),
        work("MS 12/甲#3", 題名="<r><b>&</r>", 貢獻者=["和才", "黃弓"], 描述=["長 𠀀\n" * 15_000 + "。"]),
    )
    people = {
        record.root.get(DZ.name): record.ref
        for record in stored_in(catalogue).values()
        if record.ref.profile in ("person", "place")
    }
    store(catalogue, ("person", {"識別碼": people["王𠀀"].key, "姓名": "王改名"}))
    store(catalogue, ("place", {"識別碼": people["雲南省"].key, "地名": "滇省"}))
    with catalogue.writing("", "merge") as batch:
        batch.redirect(people["黄弓"], people["黃弓"])
    store(catalogue, work("123", 貢獻者=["和才 {other}", "黄弓（抄寫）"]))
    return catalogue


@pytest.mark.parametrize("name", FORMATS)
def test_awkward_records_survive(awkward, copy_of, tmp_path, name):
    path = exported(awkward, name, tmp_path)
    assert stored_in(reloaded(path, tmp_path)) == stored_in(awkward)
    assert load_files(copy_of(awkward), path).stored == 0


def test_one_table_alone_keeps_namesakes_apart(awkward, tmp_path):
    other = reloaded(exported(awkward, "csv", tmp_path) / "work.csv", tmp_path)
    assert set(other.ledger.refs("person")) == set(awkward.ledger.refs("person"))
    assert [other.view(staff=True).label(ref) for ref in other.ledger.refs("person")].count("和才") == 2


def test_excel_gets_a_byte_order_mark_and_no_formula(awkward, tmp_path):
    content = (exported(awkward, "csv", tmp_path) / "work.csv").read_bytes()
    assert content.startswith("\ufeff識別碼,".encode())
    assert b",'=1+1," in content
    sheet = openpyxl.load_workbook(exported(awkward, "xlsx", tmp_path)).worksheets[0]
    cells = {cell.value: cell for row in sheet for cell in row}
    assert [(cells[text].data_type, cells[text].number_format) for text in ("=1+1", "00123")] == [
        ("s", "@")
    ] * 2


def test_an_emptied_cell_clears_its_value_but_not_the_access_and_a_deleted_column_does_not(
    catalogue, tmp_path
):
    store(catalogue, work("A", 題名="甲", 風格="古", 媒材="紙"))
    workbook = openpyxl.load_workbook(path := exported(catalogue, "xlsx", tmp_path))
    sheet = workbook.worksheets[0]
    columns = {cell.value.partition("\n")[0]: cell.column for cell in sheet[1]}
    sheet.cell(2, columns["風格"]).value = sheet.cell(2, columns["使用限制"]).value = None
    sheet.delete_cols(columns["媒材"])
    workbook.save(path)
    assert load_files(catalogue, path).stored == 1
    [record] = json.loads(exported(catalogue, "json", tmp_path).read_bytes())["work"]
    assert [record[name] for name in ("題名", "風格", "媒材", "使用限制")] == ["甲", [], ["紙"], "開放"]


@pytest.mark.parametrize("name", FORMATS)
def test_loading_an_export_keeps_later_additions(catalogue, tmp_path, name):
    store(catalogue, book("A"))
    path = exported(catalogue, name, tmp_path)
    store(catalogue, book("A", 保存現況="良", 圖書出版資料_篇名="後加"))
    before = stored_in(catalogue)
    load_files(catalogue, path)
    assert stored_in(catalogue) == before


def test_keys_and_text_are_composed_but_variant_ideographs_stay(catalogue):
    store(catalogue, work("e\u0301", 題名="\uf90aa\u0300\U0002f800"))
    assert store(catalogue, work("é", 題名="\uf90aà\U0002f800")).unchanged == 1
    assert catalogue.view().label(Ref("work", "é")) == "\uf90aà\U0002f800"


def test_the_command_writes_one_table_or_a_folder(examples, quick_command, tmp_path):
    def export(*arguments):
        return quick_command("export", *arguments, "--kb", examples.path)

    refused = export("csv")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--profile" in refused.stderr
    rows = list(csv.DictReader(export("csv", "--profile", "deed").stdout.lstrip("\ufeff").splitlines(True)))
    assert [row["原始編號"] for row in rows] == [ref.key for ref in examples.view().refs("deed")]
    assert export("csv", "-o", "tables", "--staff").returncode == 0
    assert {"deed.csv", "person.csv"} <= {path.name for path in (tmp_path / "tables").iterdir()}
    assert export("xlsx", "-o", "all.xlsx").returncode == 0
    assert "人物" in openpyxl.load_workbook(BytesIO((tmp_path / "all.xlsx").read_bytes())).sheetnames


def test_an_awkward_key_and_a_rare_character_reach_the_site(awkward, client_of):
    client, ref = client_of(awkward), Ref("work", "MS 12/甲#3")
    assert "MS 12/甲#3" in client.get(f"/{ref.path}").text
    turtle = client.get(f"/{ref.path}", params={"format": "turtle"}).content
    assert awkward.view().iri(ref) in {quad.subject for quad in parse(turtle, RdfFormat.TURTLE)}
    assert "王𠀀" in client.get("/work/00123").text
    assert "/work/00123" in client.get("/search", params={"q": "王𠀀", "format": "json"}).text
