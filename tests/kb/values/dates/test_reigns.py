import pytest
from edtf import parse_edtf

from kb.values.dates import read_date

READINGS = [
    ("秦始皇二十六年", "-0220"),
    ("漢武帝建元元年", "-0139"),
    ("宋太宗太平興國二年", "0977"),
    ("元中統二年", "1261"),
    ("後至元三年", "1337"),
    ("至元二十年", "1283"),
    ("至元三年(1337)", "1337"),
    ("康熙壬寅(1722)", "1722"),
    ("明正德五年", "1510"),
    ("嘉慶二年", "1797"),
    ("日本嘉慶二年", "1388"),
    ("洪武三十五年", "1402"),
    ("永曆三十七年", "1683"),
    ("昆明光緒三年", "1877"),
    ("清[光緒]元年[1875]", "1875"),
    ("1875年(光緒元年)", "1875"),
    ("干隆五十一年", "1786"),
    ("光緒已卯", "1879"),
    ("明萬曆二十五年刻清康熙三年重修本", "1597"),
    ("道光陸年歲次丙戌捌月 日", "1826-09-02/1826-09-30"),
    ("道光六年仲秋", "1826-09-02/1826-09-30"),
    ("道光六年十二月十五", "1827-01-12"),
    ("道光6年(1826)12月15日", "1827-01-12"),
    ("道光六年十二月十五日(1827)", "1827-01-12"),
    ("清 光緒 26 年 閏 8 月", "1900-09-24/1900-10-22"),
    ("民國94/6/10", "2005-06-10"),
    ("民國二十年代初", "1931/1940"),
    ("民國50至60年代", "1961/1980"),
    ("道光十年代書", "1830"),
    ("道光十年潤四月", "1830-05-22/1830-06-19"),
    ("光緒二十一年(明治28年)", "1895"),
    ("道光六年前", "../1826"),
    ("民94", "2005"),
    ("中華民國一〇五年三月", "2016-03"),
    ("民國卅八年", "1949"),
    ("民國22(1933)年5月", "1933-05"),
    ("民國十年農曆八月十五", "1921-09-16"),
    ("民國前二年三月", "1910-03"),
    ("康德五年三月", "1938-03"),
    ("令和2年5月1日", "2020-05-01"),
    ("日治昭和10年", "1935"),
    ("慶応三年十月十四日", "1867-11-09~"),
    ("傣历1295年", "1933"),
    ("道光元年至咸豐三年", "1821/1853"),
    ("光緒八至九年", "1882/1883"),
    ("道光六年八月至九月", "1826-09-02/1826-10-30"),
    ("清光緒8-9年(1882-1883)", "1882/1883"),
    ("約清光緒年間", "1875~/1908~"),
    ("光緒三年以後", "1877/.."),
    ("元延祐間", "1314/1320"),
    ("洪武年間", "1368/1398"),
    ("乾隆嘉慶間", "1736/1820"),
    ("清乾隆三色套印本", "1736/1795"),
    ("宋", "0960/1279"),
    ("明清", "1368/1911"),
    ("清末民初", "1644/1949"),
    ("明末刻本", "1368/1644"),
    ("唐 618-907", "0618/0907"),
    ("民國", "1912/.."),
    ("日治時期", "1895/1945"),
    ("甲子(1924)", "1924"),
]
FINDINGS = [
    ("正德五年", "ambiguous"),
    ("甲子年", "ambiguous"),
    ("魏", "ambiguous"),
    ("明康熙三年", "conflict"),
    ("1895(光緒元年)", "conflict"),
    ("光緒元年刻本(1895)", "conflict"),
    ("清光緒8-9年(1892-1893)", "conflict"),
    ("甲子(1925)", "conflict"),
    ("道光六年十三月", "impossible"),
    ("道光六年十二月三十日", "impossible"),
    ("咸豐甲子", "impossible"),
    ("民國0年", "impossible"),
    ("民國94年2月30日", "impossible"),
    ("光緒九年至八年", "impossible"),
    ("光緒十十年", "unreadable"),
    ("道光六年、七年", "unreadable"),
    ("大同書局", "unreadable"),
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


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("康熙壬寅", ["1662", "1722"]),
        ("至元三年", ["1266", "1337"]),
        ("光緒元年(1895)", ["1875", "1895"]),
        ("咸豐十五年", ["11"]),
    ],
)
def test_advice_gives_the_facts_in_both_languages(text, facts):
    advice = read_date(text).advice
    assert all(fact in advice.en and fact in advice.zh for fact in facts)
