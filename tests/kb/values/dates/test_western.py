import pytest
from edtf import parse_edtf

from kb.values.dates import read_date

READINGS = [
    ("2004.8.11", "2004-08-11"),
    ("2004-08-11T10:00:00Z", "2004-08-11"),
    ("2004/8/11 上午 12:00:00", "2004-08-11"),
    ("2004年8月11日 下午 03:20", "2004-08-11"),
    ("1932/05/00", "1932-05"),
    ("13/04/2004", "2004-04-13"),
    ("04/04/2004", "2004-04-04"),
    ("二〇〇四年八月十一日", "2004-08-11"),
    ("12 March 1933", "1933-03-12"),
    ("March 12th, 1933", "1933-03-12"),
    ("12-15 March 1933", "1933-03-12/1933-03-15"),
    ("March–May 1933", "1933-03/1933-05"),
    ("2003年9月-10月", "2003-09/2003-10"),
    ("2004/8/11-2004/9/1", "2004-08-11/2004-09-01"),
    ("1901-02", "1901-02"),
    ("1901–02", "1901/1902"),
    ("1798–02", "1798/1802"),
    ("1997/98", "1997/1998"),
    ("c.1830–41", "1830~/1841~"),
    ("1820–c.1835", "1820/1835~"),
    ("?1820", "1820?"),
    ("?c.1820", "1820%"),
    ("1930年左右", "1930~"),
    ("after c.1830", "1830~/.."),
    ("1950年以前", "../1950"),
    ("1941-", "1941/.."),
    ("1850 or 52", "[1850,1852]"),
    ("1850 and 1852", "{1850,1852}"),
    ("1960s", "196X"),
    ("二十世紀三十年代", "193X"),
    ("late nineteenth century", "18XX"),
    ("18th-19th century", "1700/1899"),
    ("3rd century BC", "-0299/-0200"),
    ("221-206 BC", "-0220/-0205"),
    ("27 BC - AD 14", "-0026/0014"),
    ("西元前221-206年", "-0220/-0205"),
    ("1930~/1940", "1930~/1940"),
    ("exhibited 1806", "1806"),
    ("1997, printed 2005", "1997"),
    ("1997年拍攝，約2005年印刷", "1997"),
    ("c1984.", "1984"),
    ("[19--?]", "1900?/1999?"),
    ("1373 [1994 or 1995]", "[1994,1995]"),
    ("London: Murray, 1859", "1859"),
    ("文化出版社1990年", "1990"),
    ("上海商務印書館1935年鉛印本", "1935"),
]
FINDINGS = [
    ("1826十31", "unreadable"),
    ("1899 or 00", "unreadable"),
    ("03/04/2004", "ambiguous"),
    ("1905-6", "ambiguous"),
    ("94年6月10日", "ambiguous"),
    ("1900-02-29", "impossible"),
    ("2004/33", "impossible"),
    ("31/31/2004", "impossible"),
    ("1908-1875", "impossible"),
    ("0 BC", "impossible"),
    ("佛曆2500年", "unreadable"),
    ("2500 (佛曆)", "unreadable"),
    ("1850 (before)", "unreadable"),
    ("MS-1820", "unreadable"),
    ("38210", "unreadable"),
    ("94/06/10", "unreadable"),
]


@pytest.mark.parametrize(("text", "edtf"), READINGS)
def test_reading(text, edtf):
    date = read_date(text)
    assert (date.edtf, date.finding) == (edtf, None)


@pytest.mark.parametrize("text", [text for text, _ in READINGS])
def test_the_edtf_is_valid_and_reads_back(text):
    date = read_date(text)
    parse_edtf(date.edtf)
    again = read_date(date.edtf)
    assert (again.edtf, again.earliest, again.latest) == (date.edtf, date.earliest, date.latest)


@pytest.mark.parametrize(("text", "finding"), FINDINGS)
def test_finding(text, finding):
    date = read_date(text)
    assert date.finding == finding
    assert (date.edtf is not None) == (finding == "conflict")


@pytest.mark.parametrize("text", ["38210", "Sep-41", "41-Sep"])
def test_what_a_spreadsheet_made_of_a_date_is_named_as_such(text):
    assert "spreadsheet" in read_date(text).advice.en
