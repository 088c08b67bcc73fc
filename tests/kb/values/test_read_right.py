"""Ways of writing that were once misread in silence, each with its right value."""

from decimal import Decimal

import pytest

from kb.values.coordinates import read_point
from kb.values.dates import read_date
from kb.values.gazetteer import locate
from kb.values.names import is_doubtful_name, read_name, split_names
from kb.values.official_divisions import all_divisions, official_chain
from kb.values.places import read_place
from kb.values.rights import rights_address
from kb.values.size_texts import find_size


@pytest.mark.parametrize(
    ("cell", "credits"),
    [
        ("宋 慧甲集", [("慧甲", "宋", "集")]),
        ("唐 慧甲等奉詔譯", [("慧甲", "唐", "等奉詔譯")]),
        ("姚秦 慧甲共竺慧乙譯", [("慧甲", "姚秦", "譯"), ("竺慧乙", "姚秦", "譯")]),
        ("隋 慧甲說　唐 慧乙科註", [("慧甲", "隋", "說"), ("慧乙", "唐", "科註")]),
        ("慧甲造 唐 慧乙譯", [("慧甲", None, "造"), ("慧乙", "唐", "譯")]),
        ("明 慧甲、慧乙同編", [("慧甲", "明", "同編"), ("慧乙", "明", "同編")]),
        ("陳小安撰，林小平書", [("陳小安", None, "撰"), ("林小平", None, "書")]),
        ("陳小安<br>林小平等", [("陳小安", None, None), ("林小平", None, None)]),
        ("教育科：科長：陳小安", [("陳小安", None, "教育科：科長")]),
        ("闕譯; Unknown French", []),
    ],
)
def test_bylines(cell, credits):
    names = filter(None, map(read_name, split_names(cell)))
    assert [(each.name, each.dynasty, each.role) for each in names] == credits


@pytest.mark.parametrize(
    ("typed", "name", "word"),
    [
        ("林三?", "林三", "?"),
        ("(傳)林三", "林三", "傳"),
        ("傳 林三", "林三", "傳"),
        ("Attributed to Ann Lee", "Ann Lee", "Attributed to"),
    ],
)
def test_a_doubtful_credit_is_no_new_person(typed, name, word):
    assert (read_name(typed).name, read_name(typed).attribution) == (name, word)


@pytest.mark.parametrize(
    ("name", "is_doubtful"),
    [
        ("陳小安與林小平", True),
        ("陳小安 林小平", True),
        ("Ann Lee and Bo Wu", True),
        ("陳小安", False),
        ("Lee, Ann", False),
    ],
)
def test_what_looks_like_several_names(name, is_doubtful):
    assert is_doubtful_name(read_name(name)) == is_doubtful


@pytest.mark.parametrize(
    "name", ["Hale Brothers", "Example Glassworks", "The Example Pottery", "ACME", "Example AG"]
)
def test_makers_that_are_organizations(name):
    assert read_name(name).kind == "organization"


@pytest.mark.parametrize(
    ("typed", "official"),
    [
        ("台南市", ("臺南市",)),
        ("云南", ("雲南省",)),
        ("竹山鎮", ("南投縣", "竹山鎮")),
        ("雲南寧蒗縣", ("雲南省", "寧蒗彝族自治縣")),
        ("中山區", ("中山區",)),
        ("臺南州新豐郡", ("臺南州", "新豐郡")),
    ],
)
def test_official_names(typed, official):
    assert official_chain(read_place(typed).chain) == official


def test_every_township_of_taiwan_and_county_of_yunnan_and_guizhou_has_its_point():
    wanted = [
        each for each in all_divisions() if each.code.startswith(("TW", "CN-52", "CN-53")) and each.parent
    ]
    names = ("".join(part.name for part in (*each.ancestors[::-1], each)) for each in wanted)
    assert [locate(read_place(name).chain) for name in names] == [each.point for each in wanted]
    assert sum(each.code.startswith("TW") and each.parent is not None for each in wanted) == 368


@pytest.mark.parametrize(
    ("typed", "near"),
    [
        ("307800, 2606900 (119分帶)", (23.56, 119.57)),
        ("澎湖 307800 2606900", (23.56, 119.57)),
        ("181000, 2703500", (24.44, 118.32)),
    ],
)
def test_zone_119(typed, near):
    point = read_point(typed, "TWD97")
    assert (point.latitude, point.longitude) == pytest.approx(near, abs=0.02)


@pytest.mark.parametrize(
    ("typed", "size"),
    [
        ("2冊(40葉) 26.5×17cm", {"height": "26.5", "width": "17"}),
        ("橫30 縱12.5", {"height": "12.5", "width": "30"}),
        ("約8公分", {"dimension": "8"}),
        ("2 1/2 x 4 in.", {"height": "6.35", "width": "10.16"}),
        ("sheet: 210 x 297 x 2 mm", {"height": "21", "width": "29.7", "depth": "0.2"}),
        ("高12.5寸", {}),
        ("20-25 x 10 cm", {}),
        ("20 x 10", {}),
    ],
)
def test_sizes(typed, size):
    assert find_size(typed, "cm") == {axis: Decimal(number) for axis, number in size.items()}


@pytest.mark.parametrize(
    ("typed", "result"),
    [
        ("0000-03-04", "XXXX-03-04"),
        ("蒙古[1206-1368]", "1206/1368"),
        ("道光三十年至鹹豐二年", "1850/1852"),
        ("道光三十年至某某二年", "unreadable"),
        ("咸豐元年後八月", "1851-09-25/1851-10-23"),
        ("2005-22", "ambiguous"),
        ("1920-24", "1920/1924"),
        ("[1701..1703]", "[1701..1703]"),
        ("late 17th-early 18th century", "1667~/1733~"),
        ("900s", "09XX"),
        ("9世纪末叶", "08XX"),
        ("9-23 CE", "0009/0023"),
        ("Qing dynasty (1644-1911), Kangxi period (1662-1722)", "1662/1722"),
        ("1850 circa", "1850~"),
        ("May 1-3, 1901", "1901-05-01/1901-05-03"),
        ("1958/61", "1958/1961"),
        ("同光年間", "1862/1908"),
        ("農曆民國100年三月", "2011-04-03/2011-05-02"),
    ],
)
def test_dates(typed, result):
    date = read_date(typed)
    assert (date.finding or date.edtf) == result


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("CC BY-NC 4.0", "http://creativecommons.org/licenses/by-nc/4.0/"),
        (
            "See https://rightsstatements.org/page/NoC-US/1.0/?language=en",
            "http://rightsstatements.org/vocab/NoC-US/1.0/",
        ),
        ("Not in the public domain", None),
    ],
)
def test_rights(text, address):
    assert rights_address(text) == address
