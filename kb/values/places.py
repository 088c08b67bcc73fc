"""Places as cataloguers type them: a chain of divisions, and sometimes the name that it once had."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from kb.values.brackets import BRACKETED, CLOSING, LINE_BREAKS, OPENING, split_outside_brackets, split_values
from kb.values.countries import read_area
from kb.values.divisions import DivisionLevel, may_contain, read_division, split_divisions
from kb.values.han import DIRECTION_MARKS, HAN, fold, loose_key

MAX_PLACE_LENGTH = 200
"""A longer text is a note."""

_LONGEST_HAN_NAME = 16
_MOST_WORDS = 7

_NOWHERE = """
其他 其它 不詳 未詳 不明 未知 無 暫無 待考 待查 從缺 未辨識 無資料 無記錄 無紀錄 不適用 地點不詳 地點不明
出版地不詳 地名 各地 unknown notknown other none null n/a s.l. n.p. various notapplicable placeunknown
"""
_CHINA = "中華人民共和國|中國大陸|中國"
_CHINA_IN_LATIN_SCRIPT = {"china", "prc", "p.r.china", "people'srepublicofchina", "mainlandchina"}

# Words that occur in sentences but not in place names. 埃及, 波羅的海 and 亞的斯亞貝巴 do not match.
_SENTENCE_WORDS = (
    "據說|可能|大概|大約|流傳|流行|分布|分佈|位於|來自|出自|出土|採集|購於|目前|從前|主要|等地|等處|不詳|"
    "[是此或與在很]|也(?!門)|(?<![埃爾])及|(?<=.)的(?![斯海黎里])|等$"
)
_SENTENCE_IN_LATIN_SCRIPT = re.compile(
    r"\b(?:is|are|was|were|been|from|found|made|near|or|unknown|[Pp]robably|[Pp]ossibly|[Pp]erhaps)\b"
)
_SENTENCE_ENDS = tuple("。！？!?.")

_NOW = (
    "(?:現今|現在|今日|今|現)(?:所屬)?(?:行政(?:地區|區域|區劃|區|隸屬)|地名|名|稱|屬|為)?"
    "|now |today |present-day "
)
_THEN = "[古舊原](?:地名|名|稱)|昔稱|時稱|formerly "

_HAS_HAN = re.compile(f"[{HAN}]")
_BETWEEN_LEVELS = re.compile(r"[\s>＞→/／]+|[-‐-―−─－]+(?![0-9０-９])")
# The end of an inverted heading, as in `Havre, Le` and `Capri, Isola di`, is not a separate level.
_INVERTED_TAIL = re.compile(r"(?i:l[ae]s?|l'|el|the|d\.? ?c\.?)|.* (?:di|de|du|des|de la|of)")


@dataclass(frozen=True, slots=True)
class PlaceReading:
    """A place's chain, outermost first. It is empty when only an old name is given: 鴨母寮(古地名)."""

    chain: tuple[str, ...]
    historical_name: str | None = None


def split_places(cell: str) -> list[str]:
    """The places in a cell. A sentence stays whole, with the 、 and line breaks inside it."""
    places: list[str] = []
    sentence: list[str] = []
    for line in split_outside_brackets(cell, LINE_BREAKS):
        pieces = split_values(line, "、;；")
        if sentence or any(map(_is_sentence, pieces)):
            sentence.append(line)
        else:
            places += pieces
        if sentence and line.endswith(_SENTENCE_ENDS):
            places.append("\n".join(sentence))
            sentence = []
    return [*places, "\n".join(sentence)] if sentence else places


def read_place(text: str) -> PlaceReading | None:
    """The place that the text names, or None for a sentence or for a word like 其他 and 不詳."""
    text = " ".join(text.split()).strip(DIRECTION_MARKS).removesuffix("。").rstrip(" :：,，")
    return None if len(text) > MAX_PLACE_LENGTH else _read_place(text)


@lru_cache(maxsize=4096)
def _read_place(text: str) -> PlaceReading | None:
    if _is_nowhere(text) or _is_sentence(text):
        return None
    bracket = BRACKETED.search(text)
    if not bracket and text.startswith("["):  # an imprint's bracket, which closes after the publisher
        return _read_place(text.lstrip("[ "))
    if bracket and bracket.end() == len(text):
        name, note = text[: bracket.start()].strip(), bracket[1].strip()
        if _is_nowhere(name):
            return _read_place(note)
        if reading := _read_with_note(name, note):
            return reading
    chain = _read_chain(_without_now(text))
    return PlaceReading(chain) if chain else None


def _read_with_note(name: str, note: str) -> PlaceReading | None:
    """The reading of `name(note)`, or None when the note is just part of the name."""
    if (present := _after(_NOW, note)) is not None:
        if not present:
            return PlaceReading(chain) if (chain := _read_chain(name)) else None
        return PlaceReading(_read_chain(present), name)
    if (former := _after(_THEN, note)) is not None:
        return PlaceReading(_read_chain(name), former) if former else PlaceReading((), name)
    chain = _read_chain(note)
    if len(chain) == 1 and read_area(note) and not read_area(name):  # Paris (France)
        return PlaceReading(chain + own) if (own := _read_chain(name)) else None
    innermost = read_division(chain[-1]) if chain else None
    if not chain or not any(map(read_division, chain)):
        return None
    # 竹山鎮(南投縣) gives a parent; 打狗(高雄市) gives today's name.
    own = _read_chain(name)
    if own and innermost and _is_inside(own[0], innermost.level):
        return PlaceReading(chain + own)
    return PlaceReading(chain, name)


def _is_inside(name: str, level: DivisionLevel) -> bool:
    """Whether a division of this level holds the named place, rather than being its successor."""
    division = read_division(name)
    if division is None:
        return level <= DivisionLevel.PROVINCE and len(name) > 1  # 臺北(臺灣), but not 滇(雲南)
    return level < division.level and (
        level <= DivisionLevel.PROVINCE or division.ending in tuple("县市乡镇")
    )


def _after(label: str, note: str) -> str | None:
    match = _label(label).match(fold(note))
    return note[match.end() :] if match else None


@cache
def _label(words: str) -> re.Pattern[str]:
    return re.compile(f"(?:{fold(words)}) ?[:：]? ?", re.IGNORECASE)


def _without_now(text: str) -> str:
    """今南京市 is 南京市, but 今治市 is not 治市."""
    present = _after(_NOW, text)
    return present if present and read_division(split_divisions(present)[0]) else text


def _read_chain(text: str) -> tuple[str, ...]:
    """Return the levels in the text, or an empty tuple if it is not a single place."""
    if _is_nowhere(text) or _is_sentence(text) or len(split_outside_brackets(text, "、;；")) > 1:
        return ()
    chain = _chinese_chain(text) if _HAS_HAN.search(BRACKETED.sub("", text)) else _western_chain(text)
    chain = tuple(name for name in chain if not _is_nowhere(name))
    return chain[1:] if len(chain) > 1 and _is_china(chain[0]) else chain


def _western_chain(text: str) -> tuple[str, ...]:
    names: list[str] = []
    for name in split_outside_brackets(text, ",，"):
        if names and _INVERTED_TAIL.fullmatch(name):
            names[-1] += f", {name}"
        else:
            names.append(name)
    in_chinese_order = names and (_is_china(names[0]) or loose_key(names[0]) == "taiwan")
    return tuple(names if in_chinese_order and not _is_country(names[-1]) else reversed(names))


def _is_country(name: str) -> bool:
    return _is_china(name) or loose_key(name).replace(".", "") in ("roc", "republicofchina")


def _chinese_chain(text: str) -> tuple[str, ...]:
    parts = split_outside_brackets(text, ",，")
    if len(parts) <= 1:
        chain = _levels(parts[0]) if parts else ()
        return chain if _descends(chain) else ()
    # Commas may list levels in either order, or separate places. The levels of the names decide which.
    for ordered in (parts, parts[::-1]):
        chain = tuple(name for part in ordered for name in _levels(part))
        if chain and _level(chain[0]) is not None and _descends(chain):
            return chain
    return ()


def _levels(text: str) -> tuple[str, ...]:
    runs = [text] if any(mark in text for mark in OPENING + CLOSING) else _BETWEEN_LEVELS.split(text)
    runs = [run for run in runs if run]
    if any(len(run) == 1 for run in runs):  # spaced out for looks: 雲 南 省
        runs = ["".join(runs)]
    elif not all(map(_HAS_HAN.search, runs)):  # one name in two scripts: 香港 Hong Kong
        runs = [text]
    return tuple(name for run in runs for name in _split_run(run))


def _split_run(run: str) -> tuple[str, ...]:
    bracket = BRACKETED.search(run)
    head, tail = (run[: bracket.start()], run[bracket.start() :]) if bracket else (run, "")
    inside = _after(_CHINA, head)
    country = (head[: -len(inside)],) if inside and _is_in_china(inside) else ()
    *outer, last = split_divisions(inside if country and inside else head)
    return tuple(name.strip() for name in (*country, *outer, last + tail))


def _is_in_china(rest: str) -> bool:
    """Whether what follows 中國 is a place: 中國麗江 is, but 中國城 and 中國科學院 are not."""
    if len(rest) < 2:
        return False
    return bool(read_division(split_divisions(rest)[0])) or fold(rest[-1]) not in "院学馆所部方"


def _level(name: str) -> DivisionLevel | None:
    if _is_china(name):
        return DivisionLevel.COUNTRY
    division = read_division(name)
    return division.level if division else None


def _descends(chain: tuple[str, ...]) -> bool:
    """False for a list such as 南投縣 彰化縣. Below the township, levels have no fixed order."""
    levels = [level for level in map(_level, chain) if level is not None]
    return all(
        may_contain(outer, inner) or inner > DivisionLevel.TOWNSHIP for outer, inner in pairwise(levels)
    )


def _is_china(name: str) -> bool:
    return loose_key(name) in _CHINA_IN_LATIN_SCRIPT or _after(_CHINA, name) == ""


def _is_nowhere(text: str) -> bool:
    key = loose_key(text).strip("()[]〔〕【】")
    return key in _nowhere() or not any(map(str.isalpha, key))


@cache
def _nowhere() -> frozenset[str]:
    return frozenset(map(loose_key, _NOWHERE.split()))


def _is_sentence(text: str) -> bool:
    if len(text) > MAX_PLACE_LENGTH:
        return True
    bare = BRACKETED.sub("", text).strip().removesuffix("。")
    if _is_nowhere(bare):
        return False
    if any(mark in bare for mark in "。！？!?") or _SENTENCE_IN_LATIN_SCRIPT.search(bare):
        return True
    if any(len(part.split()) > _MOST_WORDS for part in bare.split(",") if not _HAS_HAN.search(part)):
        return True
    if not _HAS_HAN.search(bare):
        return False
    names = (name for run in re.findall(f"[{HAN}]+", bare) for name in split_divisions(run))
    return bool(_label(_SENTENCE_WORDS).search(fold(bare))) or any(
        len(name) > _LONGEST_HAN_NAME and not read_division(name) for name in names
    )
