import csv

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kb.values.places import PlaceReading, read_place, split_places

CHAINS = """
貴州省|貴陽市 雲南省|臨滄市|鎮康縣|南傘鎮 高雄縣|林園鄉 臺南市|新市區 山東省|濟南市|市中區
山東省|青島市|市南區 高雄市|前鎮區 桃園縣|平鎮市 臺南縣|左鎮鄉 苗栗縣|南庄鄉 彰化縣|社頭鄉 屏東縣|里港鄉
彰化縣|大村鄉|大村村
屏東縣|潮州鎮 江西省|景德鎮市 河南省|新鄉市|新鄉縣 湖南省|津市市 湖北省|荊州市|沙市區 廣東省|梅州市|梅縣區
貴州省|黔東南苗族侗族自治州|鎮遠縣 云南省|丽江市|玉龙纳西族自治县|大东乡 雲南省|德宏傣族景頗族自治州|芒市
內蒙古自治區|錫林郭勒盟|正藍旗 甘肅省|臨夏州|東鄉族自治縣 青海省|海南藏族自治州 四川省|阿壩州|理縣
臺灣府|淡水廳|竹北一堡 鳳山縣|港東上里|萬巒庄 臺中廳|捒東上堡|岸裡社 直隸省|順天府|通州 廣東省|嘉應州
臺北州|七星郡|士林街 臺北州|臺北市|大正町 新竹州|竹南郡|南庄 花蓮港廳|鳳林郡 南投縣|仁愛鄉|霧社
貴州|荔波縣 福建|泉州 山西|太原 山東|青島 吉林省|吉林市 東京都|文京區 臺北市|南港區|研究院路二段128號
貴州 廣州市 鎮康縣 臺東直隸州 臺灣海峽 雲南高原 北京大學 中國科學院 也門 今治市
"""


@pytest.mark.parametrize("chain", CHAINS.split())
def test_a_chain_is_cut_between_its_divisions(chain):
    assert read_place(chain.replace("|", "")) == PlaceReading(tuple(chain.split("|")))


@pytest.mark.parametrize(
    ("text", "chain", "old"),
    [
        ("中國雲南省", "雲南省", None),
        ("雲南省 > 麗江縣", "雲南省|麗江縣", None),
        ("竹山鎮, 南投縣", "南投縣|竹山鎮", None),
        ("竹山鎮(南投縣)", "南投縣|竹山鎮", None),
        ("臺北(臺灣)", "臺灣|臺北", None),
        ("打狗(高雄市)", "高雄市", "打狗"),
        ("諸羅縣（今嘉義市）", "嘉義市", "諸羅縣"),
        ("南投縣鹿谷鄉(舊稱羌仔寮)", "南投縣|鹿谷鄉", "羌仔寮"),
        ("武定彝區(今所屬行政地區：雲南省楚雄彝族自治州武定縣)", "雲南省|楚雄彝族自治州|武定縣", "武定彝區"),
        ("鴨母寮(古地名)", "", "鴨母寮"),
        ("London, United Kingdom", "United Kingdom|London", None),
        ("Havre, Le, France", "France|Havre, Le", None),
        ("Paris (France)", "France|Paris", None),
        ("Taiwan, Taipei", "Taiwan|Taipei", None),
        ("China, Yunnan, Lijiang", "Yunnan|Lijiang", None),
        ("[Lha-sa :", "Lha-sa", None),
        ("[Moskva],", "Moskva", None),
    ],
)
def test_other_forms(text, chain, old):
    assert read_place(text) == PlaceReading(tuple(filter(None, chain.split("|"))), old)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "其他",
        "不详",
        "[s.l.]",
        "南投縣?",
        "四川省與雲南省",
        "南投縣 彰化縣",
        "據說在山上",
        "found near Rome",
    ],
)
def test_what_is_no_single_place(text):
    assert read_place(text) is None


def test_a_cell_splits_into_places_but_a_sentence_stays_whole():
    assert split_places("雲南省、打狗(高雄、旗津);\n臺北") == ["雲南省", "打狗(高雄、旗津)", "臺北"]
    assert split_places("流傳於雲南、四川等地。") == ["流傳於雲南、四川等地。"]


def test_tates_places_lose_nothing(shared):
    with (shared / "data/tate/artist_data.csv").open(encoding="utf-8-sig") as file:
        texts = {
            row[column] for row in csv.DictReader(file) for column in ("placeOfBirth", "placeOfDeath")
        } - {""}
    assert len(texts) > 1000
    assert [text for text in texts if ", ".join(reversed(read_place(text).chain)) != text] == []


PIECES = [
    *"省市縣州區鄉鎮村社今()（）[],、 -\n",
    "雲南",
    "中國",
    "自治",
    "彝族",
    "古地名",
    "不詳",
    "France",
    "Le",
]


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
@example("市" * 60)
@example("(" * 100 + ")" * 100)
@example("雲南省、" * 5000)
def test_any_text_gives_named_levels_or_none(text):
    for piece in (text, *split_places(text)):
        place = read_place(piece)
        assert place is None or ((place.chain or place.historical_name) and all(place.chain))
