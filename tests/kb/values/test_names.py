import csv

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kb.values.names import ParsedName, read_name, split_names


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(明)蘭茂撰", ParsedName("蘭茂", role="撰", dynasty="明")),
        ("［清］纪昀等奉敕撰", ParsedName("纪昀", role="等奉敕撰", dynasty="清")),
        ("(明)李時珍(1518-1593)撰", ParsedName("李時珍", role="撰", dynasty="明", life_dates="1518-1593")),
        ("明太祖(1328-1398)", ParsedName("明太祖", life_dates="1328-1398")),
        ("孔子(前551-前479)", ParsedName("孔子", life_dates="前551-前479")),
        ("唐·李白", ParsedName("李白", dynasty="唐")),
        ("清 王先謙 撰", ParsedName("王先謙", role="撰", dynasty="清")),
        ("明 李贄 撰", ParsedName("李贄", role="撰", dynasty="明")),
        ("清 鄭板橋", ParsedName("鄭板橋", dynasty="清")),
        ("張琨（標音）", ParsedName("張琨", role="標音")),
        ("攝影：芮逸夫", ParsedName("芮逸夫", role="攝影")),
        ("王羲之書", ParsedName("王羲之", role="書")),
        ("周鍾瑄主修", ParsedName("周鍾瑄", role="主修")),
        ("(清)林紓譯", ParsedName("林紓", role="譯", dynasty="清")),
        ("林紓 譯", ParsedName("林紓", role="譯")),
        ("林行止.", ParsedName("林行止")),
        ("朱自强, 1957- author", ParsedName("朱自强", role="author", life_dates="1957-")),
        (
            "Legge, James, 1815-1897, translator",
            ParsedName("Legge, James", role="translator", life_dates="1815-1897"),
        ),
        ("傅斯年圖書館藏", ParsedName("傅斯年圖書館", "organization", role="藏")),
    ],
)
def test_a_name_is_taken_apart(text, name):
    assert read_name(text) == name


@pytest.mark.parametrize(
    "text",
    [
        "錢鍾書",
        "歐陽修",
        "劉銘傳",
        "王著",
        "林佳譯",
        "田中耕作",
        "鳥居龍藏",
        "林語堂",
        "林國中",
        "長谷部",
        "𠀀明",
        "唐·德里羅",
        "唐 高明",
        "蘇軾(字子瞻)",
        "歐陽, 修",
        "王, 書",
        "姚, 明",
        "Li, Lin-tsan",
        "Ruscha, Ed",
        "Press, Frank",
        "Smith, John, Jr.",
    ],
)
def test_a_person_who_only_looks_like_more_stays_whole(text):
    assert read_name(text) == ParsedName(text)


@pytest.mark.parametrize(
    "text", ["王安股份有限公司", "商务印书馆", "史語所", "汲古閣", "遠流出版", "Gilbert & George"]
)
def test_organizations(text):
    assert read_name(text) == ParsedName(text, "organization")


@pytest.mark.parametrize(
    "text", ["", "佚名", "不详", "無", "(清)佚名撰", "(明)不著撰人", "Anonymous", "?", "—"]
)
def test_nobody(text):
    assert read_name(text) is None


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Li, Lin-tsan;\n和才", ["Li, Lin-tsan", "和才"]),
        ("趙烈文、鄧邦述遞藏", ["趙烈文", "鄧邦述"]),
        ("張琨（標音、校訂）", ["張琨（標音、校訂）"]),
        ("(漢)鄭玄注,(唐)孔穎達疏", ["(漢)鄭玄注", "(唐)孔穎達疏"]),
        ("和才（讀音）張琨（標音）", ["和才（讀音）", "張琨（標音）"]),
        ("(明)李時珍(1518-1593)撰", ["(明)李時珍(1518-1593)撰"]),
    ],
)
def test_a_cell_splits_into_names(cell, names):
    assert split_names(cell) == names


def test_museums_names_are_kept_as_typed(shared):
    names = set()
    for table, columns in (
        ("tate/artist_data.csv", ["name"]),
        ("mplus/constituents.csv", ["name", "nameTC"]),
    ):
        with (shared / "data" / table).open(encoding="utf-8-sig") as file:
            names |= {" ".join(row[column].split()) for row in csv.DictReader(file) for column in columns}
    assert len(names) > 5000
    changed = {text for text in names if not (found := read_name(text)) or found.name != text}
    assert changed == {text for text in names if text.startswith(("Anonymous", "Unknown")) or "(?)" in text}


PIECES = [*"王明撰書等()（）[],，、:· -.", "歐陽", "佚名", "公司", "1328", "Ed", "遞藏"]


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
@example("1," * 150)
@example("(明)" * 100)
@example("王(" * 5000)
def test_any_text_gives_a_name_or_none(text):
    for piece in (text, *split_names(text)):
        found = read_name(piece)
        assert found is None or found.name.strip()
