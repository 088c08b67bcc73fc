"""One Western day, month, year, decade or century."""

import re
from contextlib import suppress

from kb.values.dates import problems, spans
from kb.values.dates.problems import DateError
from kb.values.dates.spans import DateSpan

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH_NAME = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty-first"
)
_YEAR = "(?P<year>[0-9]{4})"
_DAY = "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_TIME = r"(?:(?:[t ]|[上下]午)[0-9]{1,2}:[0-9]{2}(?::[0-9.]{2,12})?(?:z|[+-][0-9:]{2,5}| ?[ap]m)?)?"
_PART_BEFORE = r"(?:the )?(?:(?:early|mid|late|spring|summer|autumn|fall|winter)[-– ]?)?"
_PART_AFTER = "(?:[初中末][期葉]?|[早晚前後]期|[上下]半葉?|[春夏秋冬][季天]?|[上中下]旬|底|間)?"
_CALENDAR_FORMS = (
    rf"(?P<year>-?[0-9]{{4}})-(?P<month>[0-9]{{2}}|xx)-(?P<day>[0-9]{{2}}|xx){_TIME}",
    rf"{_YEAR} ?(?P<dot>[-/.]) ?(?P<month>[0-9]{{1,2}}) ?(?P=dot) ?{_DAY}{_TIME}",
    rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})",
    r"(?P<year>1[89][0-9]{2}|20[0-9]{2})(?P<month>0[1-9]|1[0-2])",
    r"(?P<year>-?[0-9]{4})-(?P<month>0[0-9]|1[0-2]|xx)",
    rf"{_YEAR} ?[/.] ?(?P<month>0?[0-9]|1[0-2])",
    r"(?P<month>0?[1-9]|1[0-2])[/.](?P<year>[12][0-9]{3})",
    rf"{_YEAR}年(?:(?P<month>[0-9]{{1,2}})月份?(?:{_DAY}[日號]?{_TIME})?)?{_PART_AFTER}",
    rf"(?:{_DAY}[- ](?:of )?)?(?P<month>{MONTH_NAME}),?[- ]{_YEAR}",
    rf"(?P<month>{MONTH_NAME}) {_DAY},? {_YEAR}",
    rf"{_YEAR},? (?P<month>{MONTH_NAME})(?: {_DAY})?",
    # In an imprint, c1984 is the year of copyright and p1984 that of a recording.
    rf"(?:{_PART_BEFORE}|[cp©℗]|© |copyright ){_YEAR}",
    r"(?P<year>-[0-9]{4}|[1-9][0-9]{2})",
)


def single_date(text: str) -> DateSpan | None:
    if counted := _with_ce_or_bce(text):
        return counted
    for form in _CALENDAR_FORMS:
        if match := re.fullmatch(form, text):
            return _calendar_date(match.groupdict())
    return _decade(text) or _century(text) or _ambiguous_digits(text)


def _calendar_date(parts: dict[str, str | None], year: int | None = None) -> DateSpan:
    """00 and XX stand for a month or a day that is not known."""
    month, day = _known(parts.get("month")), _known(parts.get("day"))
    if year is None and parts["year"] == "0000" and month:  # Databases write an unknown year so.
        return DateSpan("XXXX" + spans.solar(2000, month, day).edtf[4:], None, None)
    return spans.solar(int(parts["year"] or "") if year is None else year, month, day)


def _known(part: str | None) -> int | None:
    if part is None or part == "xx":
        return None
    return (int(part) or None) if part.isdecimal() else _MONTHS.index(part[:3]) + 1


def _with_ce_or_bce(text: str) -> DateSpan | None:
    match = re.fullmatch(
        r"(?P<before>(?:[西公紀]元|[西公陽國]曆)前?|前|a\.?d\.? ?|b\.?c\.? ?)?(?P<rest>[0-9].*?)"
        r"(?P<after> ?(?:b\.?c\.?(?:e\.?)?|c\.?e\.?|a\.?d\.?))?",
        text,
    )
    if not match or not (label := (match["before"] or "") + (match["after"] or "")):
        return None
    bce = "前" in label or "b" in label
    if century := _century(match["rest"], bce):
        return century
    figures = re.fullmatch(
        f"(?P<year>[0-9]{{1,4}})年?(?:(?<=年)(?P<month>[0-9]{{1,2}})月(?:{_DAY}日)?)?", match["rest"]
    )
    if not figures:
        return None if bce else single_date(match["rest"])
    if not (year := int(figures["year"])):
        raise problems.no_year_zero()
    return _calendar_date(figures.groupdict(), 1 - year if bce else year)


def _decade(text: str) -> DateSpan | None:
    if match := re.fullmatch(f"([0-9]{{1,2}})世紀([0-9])0年代{_PART_AFTER}", text):
        return (
            spans.decade_or_century((int(match[1]) - 1) * 100 + int(match[2]) * 10, 1)
            if int(match[1])
            else None
        )
    if match := re.fullmatch(f"{_PART_BEFORE}([1-9]|1[0-8])00['’]?s", text):  # The 1700s are a century.
        return spans.decade_or_century(int(match[1]) * 100, 2)
    if match := re.fullmatch(f"{_PART_BEFORE}([1-9][0-9])0['’]?s", text):
        return spans.decade_or_century(int(match[1]) * 10, 1)
    match = re.fullmatch(f"{_PART_BEFORE}([0-9]{{3}})(?:0['’]?s|0年代|[xu]){_PART_AFTER}", text)
    # MARC writes an unknown last digit as a dash.
    match = match or re.fullmatch("(1[0-9]{2}|20[0-9])-", text)
    return spans.decade_or_century(int(match[1]) * 10, 1) if match else None


def _century(text: str, bce: bool = False) -> DateSpan | None:
    if not bce and (match := re.fullmatch("([0-9]{2})(?:xx|uu|--)", text)):
        return spans.decade_or_century(int(match[1]) * 100, 2)
    match = re.fullmatch(
        rf"{_PART_BEFORE}(?:([0-9]{{1,2}})(?:st|nd|rd|th)|([a-z-]+))[- ](?:centur(?:y|ies)|cent\.?|c\.?)",
        text,
    ) or re.fullmatch(f"([0-9]{{1,2}})世紀(){_PART_AFTER}", text)
    if not match:
        return None
    words = _ORDINALS.split()
    nth = int(match[1]) if match[1] else words.index(match[2]) + 1 if match[2] in words else 0
    if not nth:
        return None
    return spans.years(1 - nth * 100, 100 - nth * 100) if bce else spans.decade_or_century((nth - 1) * 100, 2)


def _ambiguous_digits(text: str) -> DateSpan | None:
    """Read digits that may have several meanings. Raise an error unless exactly one gives a date."""
    if match := re.fullmatch(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2([0-9]{{4}}){_TIME}", text):
        return _day_and_month(int(match[1]), int(match[3]), int(match[4]))
    if match := re.fullmatch("([0-9]{3})([0-9])-([1-9])", text):
        month = spans.solar(int(text[:4]), int(match[3]))
        if match[3] > match[2]:
            raise problems.ambiguous_figures([month.edtf, f"{text[:4]}/{match[1]}{match[3]}"])
        return month
    match = re.fullmatch("([1-9][0-9]{0,2})(年(?:([0-9]{1,2})月(?:([0-9]{1,2})日)?)?)", text)
    if not match:
        return None
    if int(match[1]) < 200:
        raise problems.ambiguous_figures([f"民國{text}", f"西元{text}"])
    return spans.solar(int(match[1]), _known(match[3]), _known(match[4]))


def _day_and_month(first: int, second: int, year: int) -> DateSpan:
    readings = {}
    for month, day in ((first, second), (second, first)):
        with suppress(DateError):
            span = spans.solar(year, month, day)
            readings[span.edtf] = span
    if len(readings) > 1:
        raise problems.ambiguous_figures(readings)
    return next(iter(readings.values()), None) or spans.solar(year, min(first, second), max(first, second))
