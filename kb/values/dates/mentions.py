"""Find era dates in a text and split them into parts. `reigns` converts them to Western dates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from kb.values.dates.eras import dynasty_names, dynasty_pattern, eras
from kb.values.dates.numerals import CYCLIC, NUMBER, correct_cyclic

BEFORE_REPUBLIC = "民國前"
DAI = "傣曆"
_OTHER_COUNTS = {"民國前": BEFORE_REPUBLIC, "民國紀元前": BEFORE_REPUBLIC, "民前": BEFORE_REPUBLIC, DAI: DAI}

MONTH_NAMES = {
    **dict(zip("正端杏桐蒲荷荔瓜桂菊陽冬葭臘", (1, 1, 2, 3, 5, 6, 6, 7, 8, 9, 10, 11, 11, 12), strict=True)),
    **{
        rank + season: 3 * nth_season + nth_rank + 1
        for nth_season, season in enumerate("春夏秋冬")
        for nth_rank, rank in enumerate("孟仲季")
    },
}
_GAP = r"[\s,、]{0,3}"
RANGE_SEPARATOR = r"\s?(?:--|[-–~/至到迄])\s?"
_WESTERN_YEAR = r"(?:[西公]元)?(?:前|-)?[0-9]{1,4}"
# 民國94/6/10 and 民國94.6 have months, but 光緒8-9 is a range of years.
_FIGURES = (
    r"(?P<year>[0-9]{1,3})(?=\.|/|-[0-9]+-)(?P<dot>[-./])(?P<month>[0-9]{1,2})"
    r"(?:(?P=dot)(?P<day>[0-9]{1,2}))?(?![0-9年])"
)
_CYCLIC_YEAR = rf"{_GAP}\(?(?:太?歲[次在]?)?(?P<cyclic>{CYCLIC})[年歲]?(?:\)|(?=,))?"
_YEAR = rf"{_GAP}(?P<year>{NUMBER}|元)\s?(?:(?P<unit>[年載祀])|(?={RANGE_SEPARATOR}|[(\[.,]|{CYCLIC}|$))"
_GLOSS = rf"{_GAP}(?:[(\[]|(?<=,))\s?(?P<gloss>{_WESTERN_YEAR}[^()\[\]]{{0,24}})[)\]]年?"
_MONTH = (
    rf"{_GAP}(?P<lunar>[農舊陰夏]曆|舊)?(?:[春夏秋冬](?!月))?(?P<leap>[閏潤又後])?\s?"
    rf"(?:(?P<month>十有[一二]|{NUMBER}|[元{''.join(name for name in MONTH_NAMES if len(name) == 1)}])"
    rf"\s?(?:月份?|(?={RANGE_SEPARATOR}{NUMBER}月))|(?P<season>[孟仲季][春夏秋冬])(?:之?月)?)"
)
_DAY = (
    rf"{_GAP}(?:(?P<early>初)(?P<early_day>{NUMBER})日?|(?P<moon>[朔望])日?"
    rf"|(?P<day>{NUMBER})\s?(?:[日號]|(?={RANGE_SEPARATOR}|[\s(\[.,]|$)))"
)
_RULER = r"(?:[\u4e00-\u9fff]{1,2}(?:[宗祖帝王主后後]|皇帝))"


@dataclass(frozen=True, slots=True)
class EraMention:
    """The parts of a date as written. `era` is folded; `start` and `end` are positions in the text."""

    era: str
    start: int
    end: int
    dynasty: str | None = None
    year: str | None = None
    says_year: bool = False
    cyclic: str | None = None
    month: str | None = None
    leap: bool = False
    says_lunar: bool = False
    day: str | None = None
    gloss: str | None = None

    @property
    def has_year(self) -> bool:
        return bool(self.year or self.cyclic)


def find_era_mentions(text: str) -> Iterator[EraMention]:
    """Every era in a folded text, with what follows it.

    Names overlap: 元延祐三年 contains both 元延 and 延祐. The one that matches more text is chosen.
    """
    best = None
    for start, name in _era_names(text):
        found = _with_date(text, EraMention(_OTHER_COUNTS.get(name, name), start, start + len(name)))
        if best and start >= best.end:
            yield _with_dynasty(text, best)
            best = None
        if best is None or (found.end > best.end and _displaces(text, found, best)):
            best = found
    if best:
        yield _with_dynasty(text, best)


def range_end(text: str, first: EraMention) -> EraMention | None:
    """Return the end of a range that begins with `first`. Parts that it omits are taken from `first`."""
    if not (dash := _at(RANGE_SEPARATOR, text, first.end)):
        return None
    start = dash.end()
    named = next(find_era_mentions(text[start : start + 60]), None)
    if named and named.start == 0:
        return replace(named, start=start, end=start + named.end)
    blank = replace(first, start=start, end=start, gloss=None, day=None)
    if first.day and (last := _with_day(text, blank)).day:
        return last
    blank = replace(blank, month=None, leap=False)
    if first.month and (last := _with_month(text, blank)).month:
        return last
    last = _with_date(text, replace(blank, year=None, cyclic=None))
    return last if first.has_year and last.has_year else None


@cache
def _name_lengths() -> dict[str, list[int]]:
    """The lengths of the names that begin with two given characters, longest first."""
    lengths: dict[str, set[int]] = {}
    for name in (*eras(), *_OTHER_COUNTS):
        lengths.setdefault(name[:2], set()).add(len(name))
    return {opening: sorted(found, reverse=True) for opening, found in lengths.items()}


def _era_names(text: str) -> Iterator[tuple[int, str]]:
    lengths, known = _name_lengths(), eras()
    for start in range(len(text) - 1):
        for length in lengths.get(text[start : start + 2], ()):
            name = text[start : start + length]
            if name in known or name in _OTHER_COUNTS:
                yield start, name
                break


def _displaces(text: str, later: EraMention, earlier: EraMention) -> bool:
    """Whether the later of two overlapping era names is the right one.

    It is if it has a year, or if the earlier name begins with the later era's dynasty.
    """
    if later.has_year:
        return True
    dynasty = text[earlier.start : later.start]
    return dynasty in dynasty_names() and any(era.is_of(dynasty) for era in eras().get(later.era, ()))


def _at(pattern: str, text: str, position: int) -> re.Match[str] | None:
    return re.compile(pattern).match(text, position)


@cache
def _dynasty_prefix() -> re.Pattern[str]:
    return re.compile(rf"{dynasty_pattern()}[\s,、·.)\]]{{0,3}}{_RULER}?{_GAP}$")


def _with_dynasty(text: str, mention: EraMention) -> EraMention:
    before = text[max(0, mention.start - 20) : mention.start]
    if not (match := _dynasty_prefix().search(before)):
        return mention
    # The 明 of 昆明光緒三年 is no dynasty. One that does not fit the era counts only if it stands alone.
    fits = any(era.is_of(match[1]) for era in eras().get(mention.era, ()))
    if not fits and (mention.start > len(match[0]) or mention.era not in eras()):
        return mention
    return replace(mention, dynasty=match[1], start=mention.start - len(match[0]))


def _with_date(text: str, mention: EraMention) -> EraMention:
    if figures := _at(r"\s?" + _FIGURES, text, mention.end):
        year, month, day = figures.group("year", "month", "day")
        return _with_gloss(text, replace(mention, end=figures.end(), year=year, month=month, day=day))
    mention = _with_cyclic(text, mention)
    if match := _at(_YEAR, text, mention.end):
        mention = replace(mention, end=match.end(), year=match["year"], says_year=bool(match["unit"]))
    mention = _with_cyclic(text, _with_gloss(text, _with_cyclic(text, mention)))
    return _with_month(text, mention) if mention.has_year else mention


def _with_cyclic(text: str, mention: EraMention) -> EraMention:
    if mention.cyclic or not (match := _at(_CYCLIC_YEAR, text, mention.end)):
        return mention
    return replace(mention, end=match.end(), cyclic=correct_cyclic(match["cyclic"]))


def _with_gloss(text: str, mention: EraMention) -> EraMention:
    if mention.gloss or not (match := _at(_GLOSS, text, mention.end)):
        return mention
    return replace(mention, end=match.end(), gloss=match["gloss"].strip())


def _with_month(text: str, mention: EraMention) -> EraMention:
    if not (match := _at(_MONTH, text, mention.end)):
        return mention
    month = (match["month"] or match["season"]).replace("有", "")
    says_lunar = bool(match["lunar"]) or (month in MONTH_NAMES and month != "正")
    mention = replace(mention, end=match.end(), month=month, leap=bool(match["leap"]), says_lunar=says_lunar)
    return _with_gloss(text, _with_day(text, mention))


def _with_day(text: str, mention: EraMention) -> EraMention:
    if not (match := _at(_DAY, text, mention.end)):
        return mention
    day = match["early_day"] or match["day"] or {"朔": "1", "望": "15"}[match["moon"]]
    new_year = mention.month == "正" and bool(match["early"])
    return replace(mention, end=match.end(), day=day, says_lunar=mention.says_lunar or new_year)
