"""Convert era dates to the Western calendar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from kb.values.dates import lunar, problems, spans
from kb.values.dates.eras import JAPAN, Era, eras_called
from kb.values.dates.mentions import BEFORE_REPUBLIC, DAI, MONTH_NAMES, Mention
from kb.values.dates.numerals import cyclic_name, number
from kb.values.dates.problems import DateDoubtError
from kb.values.dates.spans import Day, Span
from kb.values.dates.western import western

_JAPAN_TURNS_SOLAR = 1873
_DAI_EPOCH = 638


@dataclass(frozen=True, slots=True)
class Candidate:
    """One meaning of a mention. `years` are the Western years in which its first and last years began."""

    label: str
    span: Span
    years: Span
    conflict: DateDoubtError | None = None


def meaning(first: Mention, last: Mention | None = None) -> Candidate:
    """Convert a mention or a range. Raise `DateDoubtError` if it has no meaning, or several."""
    found = _candidates(first) if last is None else _ranges(_candidates(first), _candidates(last))
    return the_only(found)


def the_only(candidates: Iterable[Candidate]) -> Candidate:
    distinct: dict[Span, Candidate] = {}
    for candidate in candidates:
        distinct.setdefault(candidate.span, candidate)
    found = [each for each in distinct.values() if not each.conflict] or list(distinct.values())
    if len(found) > 1:
        raise problems.ambiguous_reign(f"{each.label}({each.years.edtf})" for each in found)
    return found[0]


def checked_against(candidate: Candidate, gloss: str | None) -> Candidate:
    """Return the candidate, marked as a conflict if the Western year in brackets does not match.

    That year may be the one in which the reign year began, or the one in which the day really fell.
    """
    if not gloss or candidate.conflict:
        return candidate
    # One or two digits in brackets are a footnote number, unless the date is before the year 100.
    if re.fullmatch("[0-9]{1,2}", gloss) and candidate.years.first and candidate.years.first.year > 99:
        return candidate
    span = western("西元" + gloss) or western(gloss)
    if span is None or span.overlaps(candidate.years) or span.overlaps(candidate.span):
        return candidate
    return replace(
        candidate, conflict=problems.other_western_year(candidate.label, candidate.years.edtf, span.edtf)
    )


def _ranges(starts: list[Candidate], ends: list[Candidate]) -> list[Candidate]:
    pairs = [
        (start, end)
        for start in starts
        for end in ends
        if not (start.span.first and end.span.last) or start.span.first <= end.span.last
    ]
    if not pairs:
        raise problems.backwards()
    return [
        Candidate(
            f"{start.label}至{end.label}",
            spans.between(start.span, end.span),
            spans.between(start.years, end.years),
            start.conflict or end.conflict,
        )
        for start, end in pairs
    ]


def _candidates(mention: Mention) -> list[Candidate]:
    if mention.era in (BEFORE_REPUBLIC, DAI):
        return [_checked(_other_count(mention), mention)]
    found: dict[int, list[Candidate]] = {}
    errors = []
    for era in eras_called(mention.era, mention.dynasty):
        try:
            # States that counted by the same era mean the same years.
            if era.first_year not in found:
                found[era.first_year] = [_checked(each, mention, era) for each in _within(era, mention)]
        except DateDoubtError as error:
            errors.append((era.years or 0, error))
    if not found:
        raise max(errors, key=lambda error: error[0])[1]
    return [candidate for candidates in found.values() for candidate in candidates]


def _checked(candidate: Candidate, mention: Mention, era: Era | None = None) -> Candidate:
    if era and mention.dynasty and not era.is_of(mention.dynasty):
        return replace(candidate, conflict=problems.other_dynasty(era.name, era.dynasty, mention.dynasty))
    first = candidate.years.first
    if first and mention.cyclic and (actual := cyclic_name(first.year)) != mention.cyclic:
        return replace(
            candidate, conflict=problems.other_cyclic_year(candidate.label, actual, mention.cyclic)
        )
    return checked_against(candidate, mention.gloss)


def _other_count(mention: Mention) -> Candidate:
    if mention.year is None:
        raise problems.unreadable()
    if not (nth := _value(mention.year)):
        raise problems.no_year_zero()
    if mention.era == DAI:
        # The Dai year begins in mid-April. Its months are not converted.
        year = nth + _DAI_EPOCH
        span = replace(spans.solar(year), runs_until=Day(year + 1, 4, 17))
    else:
        year = 1912 - nth
        span = (
            _lunar_date(year, mention) if mention.says_lunar or mention.leap else _solar_date(year, mention)
        )
    return Candidate(f"{mention.era}{nth}年", span, spans.solar(year))


def _within(era: Era, mention: Mention) -> list[Candidate]:
    if not mention.has_year:
        return [_whole(era)]
    if mention.year:
        nth = _value(mention.year)
        # The current era allows dates some decades in the future, such as the end of an embargo.
        limit = era.years or date.today().year - era.first_year + 100
        if not 1 <= nth <= limit:
            raise (
                problems.no_such_year(str(era), nth, era.years or limit - 99)
                if nth
                else problems.no_year_zero()
            )
        return [_dated(era, era.first_year + nth - 1, mention)]
    end = era.first_year + era.years if era.years else date.today().year + 1
    years = [year for year in range(era.first_year, end) if cyclic_name(year) == mention.cyclic]
    if not years:
        raise problems.no_such_cyclic_year(str(era), mention.cyclic or "")
    return _possible(era, years, mention)


def _possible(era: Era, years: list[int], mention: Mention) -> list[Candidate]:
    """Return the years in which the date exists. Of two cyclic years, only one may have the leap month."""
    found = []
    for year in years:
        try:
            found.append(_dated(era, year, mention))
        except DateDoubtError:
            if not found and year == years[-1]:
                raise
    return found


def _whole(era: Era) -> Candidate:
    if era.years is None:
        span = spans.between(spans.solar(era.first_year), spans.OPEN)
    else:
        last = era.first_year + era.years - 1
        span = spans.years(era.first_year, last)
        if not _is_solar(era, last):
            span = replace(span, runs_until=lunar.new_years_eve(last))
    return Candidate(str(era), span, span)


def _is_solar(era: Era, year: int) -> bool:
    return year >= (_JAPAN_TURNS_SOLAR if era.dynasty == JAPAN else 1912)


def _dated(era: Era, year: int, mention: Mention) -> Candidate:
    if _is_solar(era, year) and not (mention.says_lunar or mention.leap):
        span = _solar_date(year, mention)
    elif mention.month and era.dynasty == JAPAN and not _is_solar(era, year):
        span = _near_lunar_date(year, mention)
    else:
        span = _lunar_date(year, mention)
    return Candidate(f"{era}{year - era.first_year + 1}年", span, spans.solar(year))


def _solar_date(year: int, mention: Mention) -> Span:
    return spans.solar(year, _month(mention), _value(mention.day) if mention.day else None)


def _lunar_date(year: int, mention: Mention) -> Span:
    month = _month(mention)
    if month is None or year < lunar.FIRST_YEAR:
        return replace(spans.solar(year), runs_until=lunar.new_years_eve(year))
    return lunar.lunar(year, month, mention.leap, _value(mention.day) if mention.day else None)


def _near_lunar_date(year: int, mention: Mention) -> Span:
    """Japan's lunar months could begin a day from China's, and its leap months could differ."""
    try:
        return spans.qualified(_lunar_date(year, mention), "~")
    except DateDoubtError:
        if not (1 <= (_month(mention) or 0) <= 12 and 1 <= _value(mention.day or "1") <= 30):
            raise
        return _lunar_date(year, replace(mention, month=None))


def _month(mention: Mention) -> int | None:
    return None if mention.month is None else MONTH_NAMES.get(mention.month) or _value(mention.month)


def _value(numeral: str) -> int:
    value = number(numeral)
    if value is None:
        raise problems.unreadable()
    return value
