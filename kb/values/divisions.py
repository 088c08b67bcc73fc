"""Split a string of Chinese characters into administrative divisions: 雲南省|鎮康縣.

The characters that end a division's name also occur inside names (貴州省, 鎮康縣, 新市區). So every split
whose levels go from larger to smaller gets a cost, and the one with the most ordinary names is chosen.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache

from kb.values.han import fold


class DivisionLevel(IntEnum):
    COUNTRY = 0
    PROVINCE = 1
    PREFECTURE = 2
    SUBPREFECTURE = 3
    COUNTY = 4
    CITY = 5
    DISTRICT = 6
    TOWNSHIP = 7
    WARD = 8
    VILLAGE = 9
    HAMLET = 10


@dataclass(frozen=True, slots=True)
class Division:
    """A division's name, folded and taken apart: 楚雄彝族自治州 has the stem 楚雄."""

    stem: str
    ending: str
    level: DivisionLevel


_ENDINGS = {
    DivisionLevel.PROVINCE: "省 自治區 特別行政區",
    DivisionLevel.PREFECTURE: "府 自治州 地區 專區 盟",
    DivisionLevel.SUBPREFECTURE: "州 廳 直隸州 直隸廳",
    DivisionLevel.COUNTY: "縣 自治縣 旗 自治旗 郡 支廳 設治局",
    DivisionLevel.CITY: "市",
    DivisionLevel.DISTRICT: "區",
    DivisionLevel.TOWNSHIP: "鄉 鎮 堡 街道 蘇木",
    DivisionLevel.WARD: "里 街",
    DivisionLevel.VILLAGE: "村 庄 町 社區",
    DivisionLevel.HAMLET: "社 寨 部落",
}
# A city may hold counties and cities, and in the Qing a 州 could hold a 廳.
_ASCENTS = {
    (DivisionLevel.CITY, DivisionLevel.COUNTY),
    (DivisionLevel.CITY, DivisionLevel.CITY),
    (DivisionLevel.SUBPREFECTURE, DivisionLevel.SUBPREFECTURE),
}

# Names that are commonly written with no ending.
_COUNTRIES = "中華民國 日本 韓國 朝鮮 越南 緬甸 泰國 寮國 老撾 印度 美國 英國 法國 德國"
_PROVINCES = """
河北 山西 遼寧 吉林 黑龍江 江蘇 浙江 安徽 福建 江西 山東 河南 湖北 湖南 廣東 海南 四川 貴州 雲南 陝西 甘肅
青海 臺灣 內蒙古 廣西 西藏 寧夏 新疆 香港 澳門 北京 天津 上海 重慶 西康 熱河 察哈爾 綏遠 直隸 東京都 北海道
"""
_PEOPLES = """
蒙古 回 藏 維吾爾 苗 彝 壯 布依 朝鮮 滿 侗 瑤 白 土家 哈尼 哈薩克 傣 黎 傈僳 佤 畲 拉祜 水 東鄉 納西 景頗
柯爾克孜 土 達斡爾 仫佬 羌 布朗 撒拉 毛南 仡佬 錫伯 阿昌 普米 塔吉克 怒 鄂溫克 德昂 保安 裕固 獨龍 鄂倫春
基諾 各
"""
_FEATURES = "峽 學 地 路 街 部 洋 宮 高原 平原 草原 半島 本島 全島 離島 群島 沿海 外海 近海"

MAX_RUN_LENGTH = 60
_LONGEST_NAME = 24
_NO_ENDING_COST = 3


@dataclass(frozen=True, slots=True)
class _Words:
    endings: dict[str, DivisionLevel]
    well_known: dict[str, DivisionLevel]
    peoples: re.Pattern[str]
    inner_ending: re.Pattern[str]
    not_a_name: re.Pattern[str]


@cache
def _words() -> _Words:
    peoples = "|".join(fold(_PEOPLES).split())
    return _Words(
        endings={ending: level for level, endings in _ENDINGS.items() for ending in fold(endings).split()},
        well_known=dict.fromkeys(fold(_COUNTRIES).split(), DivisionLevel.COUNTRY)
        | dict.fromkeys(fold(_PROVINCES).split(), DivisionLevel.PROVINCE),
        peoples=re.compile(f"(?:(?:{peoples})族|{fold('維吾爾|哈薩克|柯爾克孜|塔吉克|蒙古')})+$"),
        inner_ending=re.compile(fold("(?<=..)(?:[省縣市府廳區鄉鎮郡堡]|自治)|(?<=.)縣")),
        not_a_name=re.compile(
            fold("[立省縣]|政府|公所|附近|一帶|周邊|境內|地[區方]$|全[境省縣市]|郊[區外]$")
        ),
    )


def read_division(name: str) -> Division | None:
    """Parse the name as one division. Return None if its level cannot be told from the name."""
    return _division(fold(name))


def may_contain(outer: DivisionLevel, inner: DivisionLevel) -> bool:
    return outer < inner or (outer, inner) in _ASCENTS


def split_divisions(run: str) -> tuple[str, ...]:
    """Return the divisions in a string, outermost first. A string that cannot be split is one name."""
    if not 4 <= len(run) <= MAX_RUN_LENGTH:
        return (run,)
    key = fold(run)

    @cache
    def cheapest(start: int, outer: Division | None) -> tuple[int, tuple[int, ...]]:
        rest = key[start:]
        options: list[tuple[int, tuple[int, ...]]] = [(_cost_without_ending(rest, outer), (len(key),))]
        for length, division in _leading_divisions(rest, outer):
            end, cost = start + length, _cost(division)
            if end == len(key):
                options.append((cost, (end,)))
            else:
                # The rest does not depend on the stem. Dropping the stem gives more cache hits.
                further, cuts = cheapest(end, replace(division, stem=""))
                options.append((cost + further, (end, *cuts)))
        return min(options)

    cuts = cheapest(0, None)[1]
    return tuple(run[start:end] for start, end in zip((0, *cuts), cuts, strict=False))


def _division(key: str) -> Division | None:
    words = _words()
    if key in words.well_known:
        return Division(key, "", words.well_known[key])
    for length in range(min(5, len(key) - 1), 0, -1):
        name, ending = key[:-length], key[-length:]
        if ending in words.endings and (len(name) > 1 or _has_one_character_stem(key)):
            # The first two characters are never removed as an ethnic group's name: 內蒙古, 東鄉族自治縣.
            stem = name[:2] + words.peoples.sub("", name[2:])
            return Division(stem, ending, words.endings[ending])
    return None


def _has_one_character_stem(key: str) -> bool:
    """Whether this is a division with a one-character stem.

    理縣 and 東區 are divisions, but 貴州, 新市 and 南庄 are only the start of one.
    """
    return len(key) == 2 and (
        key[1] == "县" or key == "芒市" or (key[1] == "区" and key[0] in "东西南北中城郊")
    )


def _leading_divisions(rest: str, outer: Division | None) -> Iterator[tuple[int, Division]]:
    words = _words()
    if outer and not outer.ending and _continues_a_name(rest):
        return
    for length in range(2, min(len(rest), _LONGEST_NAME) + 1):
        division = _division(rest[:length])
        if division is None or (outer and not may_contain(outer.level, division.level)):
            continue
        if division.ending or rest[length:] not in words.endings:
            yield length, division


def _continues_a_name(rest: str) -> bool:
    """Whether the text belongs to the province's name before it: 雲南|省, 海南|藏族自治州, 吉林|市."""
    people, autonomous, _ = rest.partition("自治")
    if autonomous and (not people or _words().peoples.fullmatch(people)):
        return True
    return rest.startswith(("省", "市", "特别"))


def _cost(division: Division) -> int:
    """How unusual the name is. Most have two characters, none of which ends another name."""
    length = len(division.stem)
    cost = 1 if not division.ending else 2 if length == 1 else min(length - 2, 4)
    # 州 inside a name is no reason to split (揚州府, 神木州市). 鎮 often begins a name; 市 and 縣 seldom do.
    unlikely_start = division.stem[0] in "省市县区州"
    # 福建泉州 is 泉州 in 福建, not the 州 of 福建泉.
    if division.ending == "州" and division.stem[:-1] in _words().well_known:
        cost += 8
    return cost + 2 * unlikely_start + 6 * len(_words().inner_ending.findall(division.stem))


def _cost_without_ending(rest: str, outer: Division | None) -> int:
    """The cost of leaving the rest as one name of no known level, like 南港 in 臺北市南港."""
    words = _words()
    cost = _NO_ENDING_COST + min(len(rest), 4) + 6 * len(words.inner_ending.findall(rest))
    if outer is None:
        return cost + 2
    impossible = len(rest) < 2 or words.not_a_name.match(rest) or _division(rest) or rest[0] in "市区"
    if outer.ending:
        impossible = impossible or outer.level > DivisionLevel.TOWNSHIP or outer.ending in ("堡", "旗", "盟")
    else:
        # 雲南麗江 is a town in a province; 臺灣海峽 and 北京大學 are not.
        is_feature = rest.endswith(tuple(fold(_FEATURES).split()))
        impossible = impossible or len(rest) > 2 or is_feature or outer.level is DivisionLevel.COUNTRY
    return 1000 if impossible else cost
