"""Western dates in figures, English or Chinese, and EDTF itself.

Each function returns None if the text is not its kind of date. It raises an error if the text is that kind
of date but is invalid.
"""

import re

from kb.values.dates import problems, spans
from kb.values.dates.numerals import HAN_NUMBER, parse_numeral
from kb.values.dates.problems import DateError
from kb.values.dates.qualifiers import without_open_end, without_qualifiers
from kb.values.dates.single_dates import MONTH_NAME, single_date
from kb.values.dates.spans import DateSpan

_TO = r" ?(?:--|[-–~/至到迄]|\bto\b|\buntil\b) ?"
_THIRDS = {"early|初|早|前期": (0, 33), "mid|中": (34, 66), "late|末|晚|後期": (67, 99)}
_BCE = r" ?b\.?c\.?(?:e\.?)?$"


def parse_western(text: str) -> DateSpan | None:
    """Read the whole of a tidied text."""
    text = re.sub(f"(?<![0-9]){HAN_NUMBER}(?![0-9])|元(?=[年月])", _in_figures, text.replace("正月", "1月"))
    text = re.sub(r" (?=[\u4e00-\u9fff])|(?<=[\u4e00-\u9fff]) ", "", text)
    if not re.search("[0-9]|century", text):
        return None
    return _edtf_set(text) or _period(text) or _choice(text) or _list(text)


def _in_figures(match: re.Match[str]) -> str:
    value = parse_numeral(match[0])
    return match[0] if value is None else str(value)


def _edtf_set(text: str) -> DateSpan | None:
    if text[0] + text[-1] not in ("[]", "{}") or not re.search(r",|\.\.", text):
        return None
    members = _all([member.strip().replace("..", "/") for member in text[1:-1].split(",")])
    if members and len(members) == 1 and not (members[0].first and members[0].last):
        return members[0]
    return spans.date_set(members, text[0] + text[-1]) if members else None


def _choice(text: str) -> DateSpan | None:
    options = re.split(r",? or |或", re.sub(r"\((or [^()]*)\)", r"\1", text))
    if len(options) == 2 and re.fullmatch("[0-9]{1,2}", options[1]) and options[0][-4:].isdecimal():
        in_full = options[0][-4 : -len(options[1])] + options[1]
        options[1] = in_full if in_full > options[0][-4:] else options[1]
    members = _all(options) if len(options) > 1 else None
    return spans.date_set(members, "[]") if members else None


def _list(text: str) -> DateSpan | None:
    items = re.split(r" ?(?:[,;、&及和與]|\band\b) ?", text)
    members = _all(items) if len(items) > 1 and all(re.search("[0-9]{4}", item) for item in items) else None
    return spans.date_set(members, "{}") if members else None


def _all(texts: list[str]) -> list[DateSpan] | None:
    members = [span for text in texts if (span := _period(text))]
    return members if len(members) == len(texts) else None


def _period(text: str) -> DateSpan | None:
    if span := single_date(text):
        return span
    if span := _edtf_interval(text):
        return span
    text, mark = without_qualifiers(text)
    if mark and (span := single_date(text)):
        return spans.qualified(span, mark)
    text, open_end = without_open_end(text)
    text, inner_mark = without_qualifiers(text)
    span = single_date(text) or _short_range(text) or _range(text)
    return span and open_end(spans.qualified(spans.qualified(span, mark), inner_mark))


def _edtf_interval(text: str) -> DateSpan | None:
    """Unlike c.1830–41, where one mark covers both ends, each end here carries its own."""
    end = r"(-?[0-9]{4}(?:-[0-9]{2}){0,2})([~?%]?)"
    if not (match := re.fullmatch(f"{end}/{end}", text)):
        return None
    first, last = single_date(match[1]), single_date(match[3])
    if first and last:
        return spans.between(spans.qualified(first, match[2]), spans.qualified(last, match[4]))
    return None


def _short_range(text: str) -> DateSpan | None:
    """1830–41, 1798–02 and 1820–c.35."""
    if not (match := re.fullmatch(f"([0-9]{{4}})年?({_TO})(c\\. ?)?([0-9]{{1,2}})年?", text)):
        return None
    first, digits = int(match[1]), match[4]
    last = int(match[1][: -len(digits)] + digits)
    if last < first and match[2].strip() not in "-/":
        last += 10 ** len(digits)
        if last - first > 30:
            raise problems.reversed_range()
    if last < first or (match[2] == "/" and last != first + 1 and (int(digits) <= 12 or last - first > 10)):
        raise problems.no_such_month(int(digits))
    if match[2] == "-" and digits in ("21", "22", "23", "24") and last - first > 10:  # EDTF's four seasons.
        season = ("spring", "summer", "autumn", "winter")[int(digits) - 21]
        raise problems.ambiguous_figures([f"{season} {first}", f"{first}-{last}"])
    return spans.between(spans.solar(first), spans.qualified(spans.solar(last), "~" if match[3] else ""))


def _range(text: str) -> DateSpan | None:
    text = re.sub("^(?:from |[自從])|(?<=年)[間止]$", "", re.sub("^between (.*) and ", r"\1–", text))
    last_error = None
    for dash in re.finditer(_TO, text):
        start, end = _completed(text[: dash.start()], text[dash.end() :])
        try:
            if (last := _range_end(end)) and (first := _range_end(start)):
                return spans.between(_part_of_century(start, first, 0), _part_of_century(end, last, 1))
        except DateError as error:
            # A later dash may be the one that separates the two dates.
            last_error = error
    if last_error:
        raise last_error
    return None


def _part_of_century(text: str, span: DateSpan, end: int) -> DateSpan:
    """At one end of a range, early, mid and late are thirds of a century.

    `end` is 0 for its start, 1 for its end.
    """
    third = next((years for words, years in _THIRDS.items() if re.search(words, text)), None)
    if third is None or span.first is None or not span.edtf.endswith("XX") or third[end] in (0, 99):
        return span
    return spans.qualified(spans.solar(span.first.year + third[end]), "~")


def _range_end(text: str) -> DateSpan | None:
    text, mark = without_qualifiers(text)
    span = single_date(text) or (_short_range(text) if "–" in text else None)
    return span and spans.qualified(span, mark)


def _completed(start: str, end: str) -> tuple[str, str]:
    """Complete each end of a range with the parts that only the other end gives, such as the year."""
    if (bce := re.search(_BCE, end)) and re.fullmatch("[0-9]+", start):
        return start + bce[0], end
    if (ce := re.search(r" ?(?:c\.?e\.?|a\.?d\.?)$", end)) and re.fullmatch("[0-9]+", start):
        return start + ce[0], end
    if re.fullmatch(r"a\.?d\.? ?[0-9]+", start) and re.fullmatch("[0-9]+", end):
        return start, f"ad {end}"
    if (month := re.fullmatch(f"({MONTH_NAME}) [0-9]{{1,2}}", start)) and (
        year := re.search(",? [0-9]{4}$", end)
    ):
        return start + year[0], f"{month[1]} {end}" if end[0].isdecimal() else end
    if re.search("前[0-9]+年?$", start) and re.fullmatch("[0-9]+年?", end):
        return start, "前" + end
    if (century := re.search("(?: century| centuries|世紀).*", end)) and not re.search(
        "[0-9]{3}|c|世", start
    ):
        return start + century[0], end
    if re.fullmatch("[0-9]{1,2}", start) and (month := re.search(f" {MONTH_NAME},? [0-9]{{4}}$", end)):
        return start + month[0], end
    if re.fullmatch(f"(?:[0-9]{{1,2}} )?{MONTH_NAME}", start) and re.search(" [0-9]{4}$", end):
        return start + end[-5:], end
    if re.fullmatch("[0-9]{4}年[0-9]{1,2}", start) and re.fullmatch("[0-9]{1,2}月", end):
        start += "月"
    for unit, larger in (("月", "年"), ("日", "月")):
        if re.match(f"[0-9]{{1,2}}{unit}", end) and larger in start:
            return start, start[: start.index(larger) + 1] + end
    return start, end
