"""Files that were once misread in silence: each value is now read right, or gets a finding."""

import csv
import io
import json

import pymarc
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import loaders
from kb.core.errors import InputError
from kb.core.terms import DZ
from kb.model.profiles.model import load_model
from kb.model.records.record import Record, Ref, text
from kb.model.records.rows import values_of
from kb.staff.workflow.authorities import better_reading
from loaders.exchange.marc8 import decode_marc8
from loaders.workbooks.number_formats import BUILT_IN, build_formatter
from tests.scans import add, scan
from tests.staff import REVIEWER, called
from tests.support import OPENED, book, labels, load, load_files, store
from tests.workbench import export_sheet, import_sheet

pytestmark = pytest.mark.slow


def work(key, **cells):
    return "work", {"識別碼": key, "題名": key, **OPENED, **cells}


def read(tmp_path, content, map_text=None, name="file.csv"):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    if map_text:
        (tmp_path / "map.toml").write_text(f'profile = "work"\n{map_text}', "utf-8")
    return loaders.read([path], load_model(), loaders.Options(map_file=map_text and tmp_path / "map.toml"))


def test_namesakes_whose_dates_disagree_stay_apart(catalogue):
    names = ["王小山(1400-1460)", "(明)王小山", "王小山(1901-1980)", "王小山(1902-1980)", "(宋)王小山"]
    store(catalogue, *(work(f"W{n}", 創作者=name) for n, name in enumerate(names[:3])))
    store(catalogue, *(work(f"W{n}", 創作者=name) for n, name in enumerate(names[3:], 3)))
    first, same, second, again, third = (catalogue.ledger.targets([Ref("work", f"W{n}")]) for n in range(5))
    assert (first, second, len(first | second | third)) == (same, again, 3)


def test_a_name_that_an_earlier_release_stored_whole_stays_until_staff_change_it(catalogue):
    store(catalogue, work("A", 創作者="王小山"))
    person = called(catalogue, "person", "王小山")
    with catalogue.writing("", "") as batch:
        batch.put(Record(person, batch.ledger.record(person).root.replacing({DZ.name: text("明 慧甲述")})))
    assert import_sheet(catalogue, REVIEWER, export_sheet(catalogue, "work"), "work").stored == 0
    assert store(catalogue, work("A", 創作者="明 慧甲述")).stored == 0
    assert better_reading(catalogue.model.profile("person"), "明 慧甲述") == ["慧甲"]


def test_one_division_is_one_place_however_it_is_written(catalogue):
    spellings = [
        "雲南省楚雄彝族自治州武定縣",
        "云南省武定县",
        "武定縣",
        "雲南",
        "台南市",
        "臺灣臺南市",
        "竹山鎮",
        "南投縣竹山鎮",
    ]
    store(catalogue, *(book(f"B{n}", 採集地點=each) for n, each in enumerate(spellings)))
    view = catalogue.view(staff=True)
    assert set(labels(view, "place")) == {"雲南省", "楚雄彝族自治州", "武定縣", "臺南市", "南投縣", "竹山鎮"}
    assert len(view.refs("place")) == 6
    assert view.record(called(catalogue, "place", "竹山鎮")).root.get(DZ.divisionCode) == "TW-10008040"


def test_only_the_settings_name_a_holder(catalogue):
    store(catalogue, book("A"))
    (catalogue.path / "settings.toml").write_text('[defaults]\nholder = "虛構博物館"', "utf-8")
    store(catalogue, book("B"))
    assert catalogue.ledger.targets([Ref("manuscript", "A")]) == set()
    assert labels(catalogue.view(), "organization") == ["虛構博物館"]


def test_a_violation_says_how_to_add_the_code(catalogue, quick_command):
    store(catalogue, book("A"))
    cells = {"裝訂": "貝葉裝", "所屬當代族群": "傈僳族"}
    for finding in load(catalogue, book("B", **cells)).findings:
        command = finding.message.en.split("`")[1].replace("NAME", finding.value).split()
        assert quick_command(*command[1:], "--kb", catalogue.path).returncode == 0
    assert store(catalogue, book("B", **cells)).findings == ()
    assert load(catalogue, book("C", 所屬當代族群="白")).has_violations


def test_a_size_in_words_is_also_numbers(catalogue):
    store(catalogue, work("W", 尺寸="10 1/2 x 8 in."), book("A", 尺寸_數值="1冊(8葉) 縱27.4 橫19.6"))
    rows = catalogue.view().select(
        "SELECT ?h ?w { ?work dz:size [ dz:height ?h ; dz:width ?w ] } ORDER BY ?h"
    )
    assert [(row["h"].value, row["w"].value) for row in rows] == [("26.67", "20.32"), ("27.4", "19.6")]


def test_a_date_of_making_in_the_future_gets_a_warning(catalogue):
    assert any("future" in each.message.en for each in load(catalogue, work("W", 日期="2091-09")).findings)


def test_a_manchu_book_reads_from_left_to_right(catalogue, tmp_path):
    needed = {"題名": "字書", "類型": "古籍", "專題": "其他", "層級": "書籍", "排架號": "A", "裝訂": "線裝"}
    store(catalogue, ("rare-book", {"登錄號": "B1", "語文": "滿文", **needed}))
    add(catalogue, scan(tmp_path / "B1.png"))
    assert (
        catalogue.view(staff=True).record(Ref("image", "B1.png")).root.get(DZ.pageDirection)
        == "left-to-right"
    )


def test_which_record_an_image_file_belongs_to(catalogue, tmp_path):
    store(catalogue, work("7.1"), work("7.1.5"), work("V"))
    report = add(catalogue, *(scan(tmp_path / name) for name in ("7.1.6.png", "V_front.png", "V (3).png")))
    assert (report.unmatched, len(catalogue.ledger.sources([Ref("work", "V")]))) == (1, 2)


def workbook(*rows):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def test_a_number_that_may_have_lost_its_last_zero_overwrites_nothing(catalogue, tmp_path):
    store(catalogue, work("5.2"), work("5.20"))
    (tmp_path / "new.xlsx").write_bytes(workbook(["Identifier", "Title"], [5.2, "Fan"]))
    assert load_files(catalogue, tmp_path / "new.xlsx").has_violations
    (tmp_path / "new.xlsx").write_bytes(workbook(["Identifier", "Title"], ["5.2", "Fan"]))
    assert load_files(catalogue, tmp_path / "new.xlsx").stored == 1


def test_a_formula_that_nothing_calculated_is_refused(tmp_path):
    [row] = read(tmp_path, workbook(["Identifier", "Title"], ["A", '="x"&"y"']), name="f.xlsx").rows
    assert [each.is_violation for each in row.findings] == [True]


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ('[>=100]0" kg";0" g"', 25, "25 g"),
        ('[>=100]0" kg";0" g"', 250, "250 kg"),
        ('0.0;-0.0;"無"', 0, "無"),
        ("0.0;[Red](0.0)", -2, "-2.0"),
        (BUILT_IN[57], 15220, "1941-09"),
        (BUILT_IN[58], 15221, "1941-09-02"),
        (BUILT_IN[58], 46249, "8月15日(2026年?)"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(code, number, shown):
    assert build_formatter(code)(number) == shown


def test_no_value_is_cut_inside_brackets_an_entity_or_an_address(tmp_path):
    [row] = read(
        tmp_path, "Identifier,Title,Subject,URL\nA,a,衣（上、下）||B &amp; C,https://a.example/x;y=1\n"
    ).rows
    cells = {field.name.en: cell for field, cell in row.cells.items()}
    assert (cells["Subject"], cells["URL"]) == (("衣（上、下）", "B &amp; C"), ("https://a.example/x;y=1",))


def test_a_column_of_row_numbers_is_passed_over(tmp_path):
    rows = read(tmp_path, ",Identifier,Title\n0,A,a\n1,B,b\n")
    assert [row.findings for row in rows.rows] == [(), ()]


def test_a_map_joins_columns_orders_dates_and_takes_a_makers_kind(catalogue, tmp_path):
    table = "no,name,h,w,d,from,to,maker,type\nA,a,10,20,,3/4/1921,5/4/1921,Alessi,Firm\nB,b,,20,5,1900,,,\n"
    rules = """date_order = "dmy"
        [columns]
        no = "Identifier"
        name = "Title"
        h = { field = "Dimensions", join = ["w", "d"], joined_by = " x ", suffix = " mm" }
        from = { field = "Date", join = ["to"] }
        maker = { field = "Creator", kind = "type", kinds = { Firm = "organization" } }"""
    assert not catalogue.load(read(tmp_path, table, rules)).has_violations
    view = catalogue.view(staff=True)
    first, second = (view.record(Ref("work", key)).root for key in "AB")
    assert (first.get(DZ.dimensionsText), second.get(DZ.dimensionsText)) == ("10 x 20 mm", "? x 20 x 5 mm")
    assert (len(first.all(DZ.size)), second.all(DZ.size)) == (1, ())
    assert {row[0].value for row in view.select("SELECT ?e { [] dz:edtf ?e }")} == {
        "1921-04-03/1921-04-05",
        "1900",
    }
    assert labels(view, "organization") == ["Alessi"]


def test_a_draft_map_makes_no_guess_active(tmp_path):
    with pytest.raises(loaders.UnfittingHeadersError) as error:
        read(tmp_path, "id,name,Title,intro,pic,tag,x\n1,a,b,c,d,e,f\n")
    rules = error.value.draft.partition("[columns]\n")[2].splitlines()
    assert [line.partition("  #")[0] for line in rules if line[0] != "#"] == ['"Title" = "Title"']


def marc(status, key, **fields):
    record = pymarc.Record(leader=f"00000{status}am a2200000   4500", force_utf8=True)
    record.add_field(pymarc.Field("001", data=key))
    for tag, subfields in fields.items():
        given = [pymarc.Subfield(*each) for each in subfields.items()]
        record.add_field(pymarc.Field(tag[1:], pymarc.Indicators(" ", " "), given))
    return record.as_marc()


def test_a_deleted_marc_record_is_skipped_and_supplied_years_are_read(catalogue, tmp_path):
    kept = marc("n", "K", _245={"a": "誌"}, _260={"c": "大正2-3 [1913-1914]"})
    report = catalogue.load(read(tmp_path, marc("d", "D", _245={"a": "刪"}) + kept, name="a.mrc"))
    assert (report.changed, any("deleted" in each.message.en for each in report.findings)) == (
        (Ref("rare-book", "K"),),
        True,
    )
    assert [row[0].value for row in catalogue.view(staff=True).select("SELECT ?e { [] dz:edtf ?e }")] == [
        "1913/1914"
    ]


def test_cmarc(catalogue, tmp_path):
    record = marc(
        "n", "C", _200={"a": "某某集"}, _210={"d": "1600"}, _700={"a": "林", "b": "小平", "4": "撰"}
    )
    assert not catalogue.load(read(tmp_path, record, name="a.mrc")).has_violations
    view = catalogue.view(staff=True)
    assert (labels(view, "rare-book"), labels(view, "person")) == (["某某集"], ["林小平"])


@pytest.mark.parametrize(
    ("raw", "decoded"),
    [(b"&#x20000;a", "𠀀a"), (b'\x1b$1"q!!K3\x1b(B', "〓王"), (b"\xb3\xbd\xe2\xbcc", "đước")],
)
def test_marc8(raw, decoded):
    assert decode_marc8(raw) == decoded


@settings(max_examples=150)
@given(
    titles=st.lists(st.text('ab ,"\t;', min_size=1, max_size=6), min_size=2, max_size=5),
    form=st.sampled_from(["quoted", "unquoted", "tabs", "xlsx", "json", "marc"]),
)
def test_no_reader_drops_or_merges_a_row_without_a_finding(tmp_path_factory, titles, form):
    table = [["Identifier", "Title", "Medium"], *([f"K{n}", title, "clay"] for n, title in enumerate(titles))]
    csv.writer(quoted := io.StringIO()).writerows(table)
    name, content = {
        "quoted": lambda: ("a.csv", quoted.getvalue()),
        "unquoted": lambda: ("a.csv", "\n".join(map(",".join, table))),
        "tabs": lambda: ("a.tsv", "\n".join(map("\t".join, table))),
        "xlsx": lambda: ("a.xlsx", workbook(*table)),
        "json": lambda: ("a.json", json.dumps([dict(zip(table[0], row, strict=True)) for row in table[1:]])),
        "marc": lambda: ("a.mrc", b"".join(marc("n", key, _245={"a": title}) for key, title, _ in table[1:])),
    }[form]()
    try:
        rows = read(tmp_path_factory.mktemp("rows"), content, name=name)
    except InputError:
        assert form in ("unquoted", "tabs")
        return
    keys = [key for row in rows.rows for key in values_of(row.cells, row.profile.key_fields[0])]
    has_finding = form in ("unquoted", "tabs") and (rows.findings or any(row.findings for row in rows.rows))
    assert keys == [row[0] for row in table[1:]] or has_finding
