"""Names as cataloguers type them: `(明)蘭茂撰` is a dynasty, a person and a role.

Text that is not certainly a role, a dynasty or life dates stays in the name, where a cataloguer will see it.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from kb.values.brackets import BRACKETED, CLOSING, LINE_BREAKS, split_values
from kb.values.bylines import is_byline_role, is_period, read_byline
from kb.values.han import DIRECTION_MARKS, HAN, fold, loose_key
from kb.values.name_words import ORGANIZATION_IN_LATIN_SCRIPT, name_words

MAX_NAME_LENGTH = 300
"""A longer text is kept whole, as a name, without being taken apart."""

_LONGEST_ROLE, _LONGEST_HAN_NAME, _MOST_WORDS = 4, 6, 6
_LINE_BREAK_TAG = re.compile("<br ?/?>", re.IGNORECASE)
_UNKNOWN = re.compile(r"(?i)^(?:unknown|unidentified|anonymous|anon\.)[ ,(]|[ (](?:unknown|unidentified)\)?$")
_SEVERAL_IN_LATIN_SCRIPT = re.compile(r" (?:and|with|und|et|by|for|from|or) |/|[0-9]{3}")
_ATTRIBUTED = (
    "attributed to|attributed|attrib?\\.|possibly by|probably by|possibly|probably|after|circle of|"
    "follower of"
    "|manner of|style of|school of|imitator of|workshop of|studio of"
)
_ATTRIBUTION = re.compile(
    rf"^(?:{_ATTRIBUTED}):? |, ?(?:{_ATTRIBUTED})$|[(（\[](?:{_ATTRIBUTED}|[?？傳传款仿])[)）\]]"
    r"|^(?:[傳传][ :：]|[傳传][為为]|[?？] ?)|(?<![-–\d])[?？]$",
    re.IGNORECASE,
)
_ALL_HAN = re.compile(f"[{HAN}]+")
_AFTER_DYNASTY = re.compile(f"([{HAN}]{{1,4}}) ?[·‧・•．] ?([{HAN}]{{2,}}.*)")
_SPACED = re.compile(f"([{HAN}]{{1,4}}) ([{HAN}]{{3,}}(?: [{HAN}]+)?|[{HAN}]{{2}} [{HAN}]+)")
_ROLE_FIRST = re.compile(r"([^:：]+)[:：](.+)")
_LAST_PART = re.compile(r"(.+)[,，] ?([^,，]+)")
_IN_ORDER = re.compile(r"[(（]?[遞递]藏[)）]?。?$")

# These two match `loose_key` results, hence Simplified and without spaces.
_YEAR = r"(?:约|ca?\.?|circa)?(?:西元|公元)?前?\d{1,4}年?(?:bce?|b\.c\.|ad|ce)?\??"
_LIFE_DATES = re.compile(
    rf"(?=.*\d{{3}}|.*(?:前|bc))(?:(?:fl\.?|active)?(?:{_YEAR}|\?)?[-~〜至](?:{_YEAR}|\?)?"
    rf"|(?:b\.|d\.|fl\.|born|died|active|[生卒]于?){_YEAR}|{_YEAR}[生卒])\.?"
)


@dataclass(frozen=True, slots=True)
class ParsedName:
    """A person's or organization's name, with the role, dynasty and life dates typed with it."""

    name: str
    kind: Literal["person", "organization"] = "person"
    role: str | None = None
    dynasty: str | None = None
    life_dates: str | None = None
    attribution: str | None = None
    """The word that makes the credit doubtful or indirect: ?, 傳, attributed to, after."""


def split_names(cell: str) -> list[str]:
    """The names in a cell. A comma separates only whole Chinese names, because of `Li, Lin-tsan`."""
    if len(byline := _split_byline(cell.replace("\n", "\0"))) > 1:
        return byline
    pieces = split_values(_LINE_BREAK_TAG.sub("\n", cell), "、;；" + LINE_BREAKS)
    runs = (run for piece in pieces for part in _split_at_commas(piece) for run in _split_run(part))
    names = [name for run in runs for name in _split_byline(run)]
    if names and (last := _IN_ORDER.sub("", names.pop()).strip()):
        names.append(last)
    return names


def _split_at_commas(text: str) -> list[str]:
    """王大明撰, 李小華書"""
    parts = [part.strip() for part in re.split("[,，]", text)] if len(text) <= MAX_NAME_LENGTH else []
    if len(parts) < 2 or not all(map(_ALL_HAN.fullmatch, parts)):
        return [text]
    readings = [None if _is_role(part) else _read_name(part) for part in parts]
    are_whole = all(each and (each.role or _is_full_length(loose_key(each.name))) for each in readings)
    return parts if are_whole else [text]


def _split_byline(text: str) -> list[str]:
    credits = read_byline(" ".join(text.split())) if len(text) <= MAX_NAME_LENGTH else []
    return list(map(str, credits)) if len(credits) > 1 else [text]


def _split_run(text: str) -> list[str]:
    """Split names separated only by brackets: (漢)鄭玄注(唐)孔穎達疏 and 李霖燦（編著）張琨（標音）."""
    brackets = list(BRACKETED.finditer(text)) if len(text) <= MAX_NAME_LENGTH else []
    if len(brackets) < 2:
        return [text]
    dynasties = [each for each in brackets if loose_key(each[1]) in name_words().dynasties]
    if dynasties and dynasties[0].start() == 0:
        cuts = [each.start() for each in dynasties[1:] if _starts_with_name(text[each.end() :])]
    else:
        roles = [each for each in brackets if _is_role(each[1])]
        cuts = [each.end() for each in roles[:-1] if each.start() and _starts_with_name(text[each.end() :])]
    pieces = (text[start:end].strip(" ,，") for start, end in pairwise([0, *cuts, len(text)]))
    return [piece for piece in pieces if piece] if cuts else [text]


def _starts_with_name(text: str) -> bool:
    run = _ALL_HAN.match(text.lstrip(" ,，"))
    return run is not None and len(run[0]) > 1 and not _is_role(run[0])


def read_name(text: str) -> ParsedName | None:
    """The name in the text, or None when it names nobody, like 佚名 and 不詳."""
    text = " ".join(text.split()).strip(DIRECTION_MARKS + " ").rstrip(" ,，")
    if len(text) > 1 and text[-1] in ".．。" and _ALL_HAN.match(text[-2]):
        text = text[:-1]
    return ParsedName(text) if len(text) > MAX_NAME_LENGTH else _read_name(text)


@lru_cache(maxsize=4096)
def _read_name(text: str) -> ParsedName | None:
    found = _take_attribution(ParsedName(text))
    if len(credits := read_byline(found.name)) == 1:
        found = replace(found, **credits[0]._asdict())
    else:
        for take in (_take_leading_role, _take_brackets, _take_leading_dynasty, _take_last_parts, _take_role):
            found = take(found)
        found = _take_attribution(found)
    if _is_nobody(found.name):
        return None
    return replace(found, kind="organization") if _is_organization(found.name) else found


def is_doubtful_name(found: ParsedName) -> bool:
    """Whether what was taken for one name looks like several names, a name with a role, or a phrase."""
    name = BRACKETED.sub("", found.name).strip()
    if re.search(r"[:：<>|]|&#?\w+;", name):
        return True
    if found.kind == "organization":
        return False
    if not _ALL_HAN.match(name):
        return bool(_SEVERAL_IN_LATIN_SCRIPT.search(name)) or len(name.split()) > _MOST_WORDS
    runs = _ALL_HAN.findall(name)
    if len(runs) > 1:
        is_spaced_out = all(len(run) == 1 for run in runs)
        is_transliterated = re.search("[·‧・•．.]", name) and not re.search(f"[{HAN}] [{HAN}]", name)
        if is_period(runs[0]) and len(runs[1]) > 1 and fold(runs[0]) not in name_words().surnames:
            return True
        return not (is_spaced_out or is_transliterated) and sum(map(len, runs)) > _LONGEST_HAN_NAME - 2
    [run] = runs
    has_role = not found.role and len(run) > 2 and is_byline_role(run[-1]) and not _is_full_length(fold(run))
    return has_role or len(run) > _LONGEST_HAN_NAME or bool(re.search("..[及與暨共]..|.[的等].", run))


def _take_attribution(found: ParsedName) -> ParsedName:
    """林三?, (傳)趙孟頫, attributed to Titian"""
    match = None if found.attribution else _ATTRIBUTION.search(found.name)
    rest = " ".join(_ATTRIBUTION.sub(" ", found.name, count=1).split()).strip(" ,") if match else ""
    if match and len(rest) > 1 and not _is_school(match[0], rest):
        return replace(found, name=rest, attribution=match[0].strip(" ,:：()（）[]"))
    return found


def _is_school(words: str, rest: str) -> bool:
    """The School of Art is an organization, and the school of Titian an attribution."""
    return words.lower().startswith("school") and bool(
        re.search(r"(?i)\b(?:arts?|design|architecture)\b", rest)
    )


def _take_leading_role(found: ParsedName) -> ParsedName:
    """攝影：芮逸夫"""
    match = _ROLE_FIRST.fullmatch(found.name)
    if match and _is_role(match[1]):
        return replace(found, name=match[2].strip(), role=match[1].strip())
    office, _, name = re.sub(" ?[:：] ?", "：", found.name).rpartition("：")
    if _ALL_HAN.fullmatch(office.replace("：", "")) and _is_full_length(
        loose_key(name)
    ):  # 民政處：處長：王大明
        return replace(found, name=name, role=office)
    return found


def _take_brackets(found: ParsedName) -> ParsedName:
    """(明)蘭茂, 明太祖(1328-1398), 張琨（標音）"""
    for bracket in reversed(list(BRACKETED.finditer(found.name))):
        before, after = found.name[: bracket.start()].strip(), found.name[bracket.end() :].strip()
        # A bracket in the middle of a name is part of it, unless only a role or another bracket follows.
        if before and after and not (_is_role(after) or BRACKETED.match(after)):
            continue
        if (before or after) and (noted := _with_notes(found, re.split("[,，;；]", bracket[1]))):
            found = replace(noted, name=f"{before} {after}".strip())
    return found


def _take_leading_dynasty(found: ParsedName) -> ParsedName:
    """唐·李白 and 清 王先謙 撰, but not the foreigner 唐·德里羅, or 唐 高明, whose surname is set apart."""
    match = _AFTER_DYNASTY.fullmatch(found.name) or _SPACED.fullmatch(found.name)
    words = name_words()
    if not match or found.dynasty or loose_key(match[1]) not in words.dynasties:
        return found
    key = loose_key(match[2])
    if key[:1] in words.surnames or key[:2] in words.compound_surnames:
        return replace(found, name=match[2], dynasty=match[1])
    return found


def _take_last_parts(found: ParsedName) -> ParsedName:
    """Legge, James, 1815-1897, translator"""
    while (match := _LAST_PART.fullmatch(found.name.rstrip(",，"))) and (
        noted := _with_notes(found, re.split(r"(?<=\d-) (?=[a-z]{3})", match[2]))
    ):
        if _is_given_name(match[2], after=match[1].strip()):
            break
        found = replace(noted, name=match[1].strip())
    return found


def _is_given_name(part: str, after: str) -> bool:
    """Whether what looks like a role or dynasty completes an inverted name: 歐陽, 修 and Ruscha, Ed."""
    if _ALL_HAN.fullmatch(part):
        return len(after) == 1 or loose_key(after) in name_words().compound_surnames
    return part.istitle() and not any(map(str.isdigit, part)) and "," not in after


def _with_notes(found: ParsedName, notes: list[str]) -> ParsedName | None:
    """Return the name with these notes added. None unless each is a role, dynasty or dates not yet set."""
    for note in map(str.strip, notes):
        if not found.role and (_is_role(note) or is_byline_role(note)):
            found = replace(found, role=note)
        elif not found.dynasty and loose_key(note) in name_words().dynasties:
            found = replace(found, dynasty=note)
        elif not found.life_dates and _LIFE_DATES.fullmatch(loose_key(note)):
            found = replace(found, life_dates=note if note.endswith("C.") else note.rstrip("."))
        else:
            return None
    return found


def _take_role(found: ParsedName) -> ParsedName:
    """蘭茂撰, 王羲之 書"""
    text = found.name
    if found.role or _is_nobody(text) or loose_key(text).endswith(name_words().organization_endings):
        return found
    if len(text) > 2 and text[-1] == "等" and _ALL_HAN.fullmatch(text):
        return replace(found, name=text[:-1])
    for length in range(min(_LONGEST_ROLE, len(text) - 2), 0, -1):
        name, role = text[:-length], text[-length:]
        if _ALL_HAN.fullmatch(role) and _is_role(role):
            # Only the longest role is considered: if 王德|全訂 is in doubt, so is 王德全|訂.
            if _ends_before(name, role) and (found.dynasty or not _is_modern_name(text)):
                return replace(found, name=name.strip(), role=role)
            break
    return found


def _is_modern_name(text: str) -> bool:
    """譯, 繪 and 校 also end modern given names: 林佳譯 may be the translator 林佳, or a whole name."""
    key = fold(text)
    return len(key) == 3 and key[0] in name_words().surnames and key[2] in "译绘校"


def _ends_before(name: str, role: str) -> bool:
    """Whether the name is surely complete without the role's characters."""
    words, key = name_words(), loose_key(name).rstrip(",")
    if len(key) < 2 or key in words.compound_surnames:
        return False
    if name.endswith(" "):
        return len(name.split()[-1]) > 1
    if name.endswith(tuple(CLOSING)) or not _ALL_HAN.match(name[-1]) or role.startswith("等"):
        return True
    if fold(role) in words.plain_roles or key in words.nobody or _is_organization(name):
        return True
    return fold(role) in words.namelike_roles and _is_full_length(key)


def _is_full_length(key: str) -> bool:
    """Whether this is a surname and two more characters, the longest that a Chinese name normally is."""
    words = name_words()
    if key[:2] in words.compound_surnames:
        return len(key) == 4
    # A second surname suggests a married name, 張陳玉書; these characters a Japanese one, 田中耕作.
    return (
        len(key) == 3
        and key[0] in words.surnames
        and key[1] not in words.surnames
        and key[1] not in fold("中井川山木本村野原橋島谷崎澤藤口尾子")
    )


def _is_role(text: str) -> bool:
    roles = name_words().roles
    parts = re.split("[、/并兼]", loose_key(text).removeprefix("等"))
    if len(parts) > 1 and not parts[0]:
        del parts[0]
    return all(part in roles or part.removesuffix(".") in roles for part in parts)


def _is_nobody(name: str) -> bool:
    key = loose_key(name).strip("()[]〔〕【】。")
    return key in name_words().nobody or not any(map(str.isalnum, key)) or bool(_UNKNOWN.search(name))


def _is_organization(name: str) -> bool:
    bare = BRACKETED.sub("", name).strip()
    words, key = name_words(), loose_key(bare)
    if "公司" in key or "会社" in key:
        return True
    if key.endswith(words.organization_endings):
        # 林國中 is a person; a school would have a name of two characters or more.
        return not (
            len(key) == 3 and key[0] in words.surnames and key[1:] in ("国中", "高中", "中心", "大学")
        )
    if key.endswith(words.namelike_endings):
        return not _could_be_personal(key)
    surname, comma, _ = bare.partition(",")
    # In `Press, Frank` the word that suggests an organization is only a surname.
    start = len(surname) if comma and " " not in surname else 0
    return ORGANIZATION_IN_LATIN_SCRIPT.search(bare, start) is not None


def _could_be_personal(key: str) -> bool:
    words = name_words()
    if len(key) <= 2 or (len(key) <= 4 and key[:2] in words.compound_surnames):
        return True
    if len(key) == 3:
        return (key[0] in words.surnames and key[-1] not in "所馆局厂署处队") or key[-1] in "司部"
    # 部 and 司 end many Japanese names, and a dot marks a transliterated one.
    return (len(key) == 4 and key[-1] in "司部") or any(dot in key for dot in "·‧・•")
