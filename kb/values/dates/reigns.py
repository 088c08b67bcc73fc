"""Convert era dates to the Western calendar."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from kb.values.dates import lunar, problems, spans
from kb.values.dates.eras import JAPAN, Era, eras_called
from kb.values.dates.mentions import BEFORE_REPUBLIC, DAI, MONTH_NAMES, EraMention
from kb.values.dates.numerals import cyclic_name, parse_numeral
from kb.values.dates.problems import DateError
from kb.values.dates.spans import DateSpan, Day
from kb.values.dates.western import parse_western

_JAPAN_TURNS_SOLAR = 1873
_DAI_EPOCH = 638


@dataclass(frozen=True, slots=True)
class DateCandidate:
    """One meaning of a mention. `years` are the Western years in which its first and last years began."""

    label: str
    span: DateSpan
    years: DateSpan
    conflict: DateError | None = None


def convert_era_date(first: EraMention, last: EraMention | None = None) -> DateCandidate:
    """Convert a mention or a range. Raise `DateError` if it has no meaning, or several."""
    found = _candidates(first) if last is None else _ranges(_candidates(first), _candidates(last))
    return single_candidate(found)


def single_candidate(candidates: Iterable[DateCandidate]) -> DateCandidate:
    distinct: dict[DateSpan, DateCandidate] = {}
    for candidate in candidates:
        distinct.setdefault(candidate.span, candidate)
    found = [each for each in distinct.values() if not each.conflict] or list(distinct.values())
    if len(found) > 1:
        raise problems.ambiguous_reign(f"{each.label}({each.years.edtf})" for each in found)
    return found[0]


def check_western_year(candidate: DateCandidate, gloss: str | None) -> DateCandidate:
    """Return the candidate, marked as a conflict if the Western year in brackets does not match.

    That year may be the one in which the reign year began, or the one in which the day really fell.
    """
    if not gloss or candidate.conflict:
        return candidate
    # One or two digits in brackets are a footnote number, unless the date is before the year 100.
    if re.fullmatch("[0-9]{1,2}", gloss) and candidate.years.first and candidate.years.first.year > 99:
        return candidate
    span = parse_western("西元" + gloss) or parse_western(gloss)
    if span is None or span.overlaps(candidate.years) or span.overlaps(candidate.span):
        return candidate
    return replace(
        candidate, conflict=problems.western_year_conflict(candidate.label, candidate.years.edtf, span.edtf)
    )


def _ranges(starts: list[DateCandidate], ends: list[DateCandidate]) -> list[DateCandidate]:
    pairs = [
        (start, end)
        for start in starts
        for end in ends
        if not (start.span.first and end.span.last) or start.span.first <= end.span.last
    ]
    if not pairs:
        raise problems.reversed_range()
    return [
        DateCandidate(
            f"{start.label}至{end.label}",
            spans.between(start.span, end.span),
            spans.between(start.years, end.years),
            start.conflict or end.conflict,
        )
        for start, end in pairs
    ]


def _candidates(mention: EraMention) -> list[DateCandidate]:
    if mention.era in (BEFORE_REPUBLIC, DAI):
        return [_checked(_other_count(mention), mention)]
    found: dict[int, list[DateCandidate]] = {}
    errors = []
    for era in eras_called(mention.era, mention.dynasty):
        try:
            # States that counted by the same era mean the same years.
            if era.first_year not in found:
                found[era.first_year] = [_checked(each, mention, era) for each in _within(era, mention)]
        except DateError as error:
            errors.append((era.years or 0, error))
    if not found:
        raise max(errors, key=lambda error: error[0])[1]
    return [candidate for candidates in found.values() for candidate in candidates]


def _checked(candidate: DateCandidate, mention: EraMention, era: Era | None = None) -> DateCandidate:
    if era and mention.dynasty and not era.is_of(mention.dynasty):
        return replace(candidate, conflict=problems.dynasty_conflict(era.name, era.dynasty, mention.dynasty))
    first = candidate.years.first
    if first and mention.cyclic and (actual := cyclic_name(first.year)) != mention.cyclic:
        return replace(
            candidate, conflict=problems.cyclic_year_conflict(candidate.label, actual, mention.cyclic)
        )
    return check_western_year(candidate, mention.gloss)


def _other_count(mention: EraMention) -> DateCandidate:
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
    return DateCandidate(f"{mention.era}{nth}年", span, spans.solar(year))


def _within(era: Era, mention: EraMention) -> list[DateCandidate]:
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


def _possible(era: Era, years: list[int], mention: EraMention) -> list[DateCandidate]:
    """Return the years in which the date exists. Of two cyclic years, only one may have the leap month."""
    found = []
    for year in years:
        try:
            found.append(_dated(era, year, mention))
        except DateError:
            if not found and year == years[-1]:
                raise
    return found


def _whole(era: Era) -> DateCandidate:
    if era.years is None:
        span = spans.between(spans.solar(era.first_year), spans.OPEN)
    else:
        last = era.first_year + era.years - 1
        span = spans.years(era.first_year, last)
        if not _is_solar(era, last):
            span = replace(span, runs_until=lunar.new_years_eve(last))
    return DateCandidate(str(era), span, span)


def _is_solar(era: Era, year: int) -> bool:
    return year >= (_JAPAN_TURNS_SOLAR if era.dynasty == JAPAN else 1912)


def _dated(era: Era, year: int, mention: EraMention) -> DateCandidate:
    if _is_solar(era, year) and not (mention.says_lunar or mention.leap):
        span = _solar_date(year, mention)
    elif mention.month and era.dynasty == JAPAN and not _is_solar(era, year):
        span = _near_lunar_date(year, mention)
    else:
        span = _lunar_date(year, mention)
    return DateCandidate(f"{era}{year - era.first_year + 1}年", span, spans.solar(year))


def _solar_date(year: int, mention: EraMention) -> DateSpan:
    return spans.solar(year, _month(mention), _value(mention.day) if mention.day else None)


def _lunar_date(year: int, mention: EraMention) -> DateSpan:
    month = _month(mention)
    if month is None or year < lunar.FIRST_YEAR:
        return replace(spans.solar(year), runs_until=lunar.new_years_eve(year))
    return lunar.lunar(year, month, mention.leap, _value(mention.day) if mention.day else None)


def _near_lunar_date(year: int, mention: EraMention) -> DateSpan:
    """Japan's lunar months could begin a day from China's, and its leap months could differ."""
    try:
        return spans.qualified(_lunar_date(year, mention), "~")
    except DateError:
        if not (1 <= (_month(mention) or 0) <= 12 and 1 <= _value(mention.day or "1") <= 30):
            raise
        return _lunar_date(year, replace(mention, month=None))


def _month(mention: EraMention) -> int | None:
    return None if mention.month is None else MONTH_NAMES.get(mention.month) or _value(mention.month)


def _value(numeral: str) -> int:
    value = parse_numeral(numeral)
    if value is None:
        raise problems.unreadable()
    return value
