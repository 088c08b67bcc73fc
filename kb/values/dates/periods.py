"""A dynasty or a cyclic year with no era: 明, 清末民初, 甲子年."""

import re
from dataclasses import replace
from datetime import date

from kb.values.dates import lunar, problems, spans
from kb.values.dates.eras import Dynasty, dynasties_called, dynasty_pattern
from kb.values.dates.numerals import CYCLIC, correct_cyclic, cyclic_name
from kb.values.dates.reigns import DateCandidate, check_western_year, single_candidate
from kb.values.dates.western import parse_western

PART = r"[ ,]?(?:[初中末晚][期葉年]?|[早前後]期|之際|年?間|時[期代])?"
EDITION = r"[ ,]?(?:[\u4e00-\u9fff]{0,8}[刻刊抄鈔寫稿印拓字]本.*|[刻刊抄鈔寫製])?"
_GLOSS = r"(?:,? ?[(\[]?(?P<gloss>(?:[西公]元)?前?[0-9][-–~0-9前西公元年]*)[)\]]?)?"
_CYCLES_LISTED = 5
# 民國 is still counted, but 清末民初 means the period on the mainland.
_REPUBLICAN_PERIOD_ENDS = 1949


def parse_period(text: str) -> DateCandidate | None:
    """Read a dynasty or a cyclic year.

    Early, middle and late have no agreed bounds, so each is read as the whole dynasty.
    """
    text = text.replace("民初", "民國初")
    dynasty = dynasty_pattern()
    if match := re.fullmatch(
        rf"(?:{dynasty})?,? ?(?:歲次)?({CYCLIC})年?{_GLOSS}(?:.{{1,3}}月.{{0,4}})?", text
    ):
        found = _cyclic_years(match[1], correct_cyclic(match[2]), match["gloss"])
    elif match := re.fullmatch(f"{dynasty}{PART}{_GLOSS}{EDITION}", text):
        found = [_whole(each) for each in dynasties_called(match[1])]
    elif match := re.fullmatch(f"{dynasty}{PART}[-–~至到、/]? ?{dynasty}{PART}{_GLOSS}{EDITION}", text):
        found = [
            _joined(_whole(start), _whole(end))
            for start in dynasties_called(match[1])
            for end in dynasties_called(match[2])
            if start.first_year < end.first_year
        ]
    else:
        return None
    if not found:
        return None
    date = single_candidate(check_western_year(each, match["gloss"]) for each in found)
    # In 蒙古國時期[1206-1635] the years say more exactly than the name what is meant.
    years = (
        parse_western(match["gloss"])
        if re.fullmatch("[0-9]{3,4}[-–~][0-9]{3,4}", match["gloss"] or "")
        else None
    )
    return replace(date, span=years) if years and not date.conflict else date


def _whole(dynasty: Dynasty) -> DateCandidate:
    last = dynasty.last_year
    span = spans.between(spans.solar(dynasty.first_year), spans.OPEN if last is None else spans.solar(last))
    if last is not None and last < 1912:
        span = replace(span, runs_until=lunar.new_years_eve(last))
    return DateCandidate(dynasty.name, spans.qualified(span, "~" if dynasty.approximate else ""), span)


def _joined(start: DateCandidate, end: DateCandidate) -> DateCandidate:
    span = spans.between(start.span, end.span if end.span.last else spans.solar(_REPUBLICAN_PERIOD_ENDS))
    return DateCandidate(f"{start.label}至{end.label}", span, span)


def _cyclic_years(dynasty_name: str | None, cyclic: str, gloss: str | None) -> list[DateCandidate]:
    this_year = date.today().year
    if dynasty_name:
        searched = [
            year
            for dynasty in dynasties_called(dynasty_name)
            for year in range(dynasty.first_year, (dynasty.last_year or this_year) + 1)
        ]
    elif gloss and (year_named := re.search("[0-9]{3,4}", gloss)):
        searched = list(range(int(year_named[0]) - 30, int(year_named[0]) + 30))
    else:
        searched = list(range(this_year - 60 * _CYCLES_LISTED + 1, this_year + 1))
    years = [spans.solar(year) for year in searched if cyclic_name(year) == cyclic]
    if not years:
        raise (
            problems.no_such_cyclic_year(dynasty_name or "", cyclic)
            if dynasty_name
            else problems.unreadable()
        )
    return [DateCandidate(cyclic, span, span) for span in years]
