import csv
import gzip

import pymarc
import pytest
from edtf import parse_edtf
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.values.dates import DateReading, dates_overlap, read_date, read_dates_in
from kb.values.dates.spans import Day

PIECES = (
    "清 明 宋 魏 漢 道光 康熙 至元 建元 民國 民國前 明治 昭和 慶應 傣曆 西元 前 元 年 月 日 閏 正 臘 初 "
    "十 廿 三 捌 〇 百 千 甲子 壬寅 間 約 至 或 以後 年代 世紀 刻本 "
    "- – / ~ ? % . .. , ( ) [ ] { } c. s X 0 00 1 02 6 12 31 221 "
    "1826 1930 0000 9999 BC th century March or and after"
)
date_like = st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join)


def test_the_expected_readings_hold(shared):
    with (shared / "records/expected/dates.tsv").open(encoding="utf-8") as file:
        expected = {
            row["text"]: (row["edtf"], row["finding"]) for row in csv.DictReader(file, delimiter="\t")
        }
    readings = {text: read_date(text) for text in expected}
    assert {text: (date.edtf or "", date.finding or "") for text, date in readings.items()} == expected
    for date in readings.values():
        if date.edtf:
            parse_edtf(date.edtf)


@pytest.mark.parametrize(
    "text", ["", " ", "不詳", "年代不详", "無", "n.d.", "[n.d.]", "date not known", "—", "?"]
)
def test_saying_that_there_is_no_date_is_no_fault(text):
    assert read_date(text) == DateReading(text)


def test_a_year_never_gains_a_month_and_bce_sorts_first():
    qin = read_date("221 BCE")
    assert (qin.edtf, qin.earliest, qin.latest) == ("-0220", "-0220-01-01", "-0220-12-31")
    assert [read_date(text).first_year for text in ("221 BCE", "1 BC", "AD 1", "1933")] == [-220, 0, 1, 1933]


def test_an_open_end_has_no_day():
    date = read_date("after 1850")
    assert (date.earliest, date.latest, date.last_year) == ("1850-01-01", None, None)


@pytest.mark.parametrize("text", ["1933" + " " * 10_000, "1-" * 100, "\ufdfa" * 200, "康熙" * 5000])
def test_long_text_is_unreadable(text):
    assert read_date(text).finding == "unreadable"


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("道光六年", "1826", True),
        ("道光六年", "1827-01-12", True),
        ("道光六年", "1827-01", True),
        ("道光六年", "1827-02-01", False),
        ("道光六年", "1827", False),
        ("道光六年", "道光七年", False),
        ("道光六年十二月十五日", "1826", False),
        ("清,道光,7年,11月", "1828", True),
        ("傣曆一二九五年", "1934-02", True),
        ("民國三十三年", "1945-01-12", False),
        ("清", "1912-01-20", True),
        ("明", "1368-1644", True),
        ("after 1850", "1990", True),
        ("before 1850", "1990", False),
        ("221 BCE", "300-200 BC", True),
        ("221 BCE", "100 BC", False),
        ("不詳", "1990", True),
    ],
)
def test_dates_agree_when_they_overlap(a, b, expected):
    assert dates_overlap(read_date(a), read_date(b)) is expected
    assert dates_overlap(read_date(b), read_date(a)) is expected


@settings(max_examples=500)
@given(st.text() | date_like)
def test_any_text_gives_a_sound_reading(text):
    for date in [read_date(text), *read_dates_in(text)]:
        assert date.text in text
        assert (date.finding is None) == (date.advice is None)
        assert bool(date.edtf) == bool(date.earliest or date.latest)
        if date.earliest and date.latest:
            assert Day.parse(date.earliest) <= Day.parse(date.latest)
        if date.edtf:
            parse_edtf(date.edtf)


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("tate/artworks.csv.gz", "dateText"),
        ("mplus/objects_sigg_collection.csv.gz", "displayDate"),
        ("mplus/objects_sigg_collection.csv.gz", "displayDateTC"),
    ],
)
def test_museums_dates_are_read(shared, table, column):
    with gzip.open(shared / "data" / table, "rt", encoding="utf-8-sig") as file:
        dates = [read_date(row[column]) for row in csv.DictReader(file)]
    assert sum(date.finding is not None for date in dates) / len(dates) < 0.001
    assert sum(date.edtf is not None for date in dates) / len(dates) > 0.9


def test_marc_imprints_are_read(shared):
    with (shared / "data/marc/test_data.utf8.mrc").open("rb") as file:
        fields = [field for record in pymarc.MARCReader(file) for field in record.get_fields("260", "880")]
    imprints = [field for field in fields if field.tag == "260" or field["6"].startswith("260")]
    texts = [text for field in imprints for text in field.get_subfields("c")]
    assert len(texts) > 40
    assert [text for text in texts if not 1900 < (read_date(text).first_year or 0) < 2010] == []
