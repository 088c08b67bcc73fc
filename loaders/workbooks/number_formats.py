"""A number as its cell shows it: with the format's leading zeros, decimals, and precision of date."""

import calendar
import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache, partial
from operator import eq, ge, gt, le, lt, ne

from loaders.grids import NumberCell, UnreadableCell

GENERAL = "General"
_MAY_HIDE_DAY, _MAY_HIDE_YEAR = "yyyy-mm[-dd]", "[yyyy-]mm-dd"

# Built-in formats, which a file names only by number. Their display depends on the user's language, so only
# a date's precision is kept. From 27 on, the precision varies too: see `_by_locale`.
_NUMBERED = {
    "0": (1, 3, 37, 38),
    "0.00": (2, 4, 39, 40),
    "0%": (9,),
    "0.00%": (10,),
    "yyyy-mm-dd": (14, 15, 30),
    _MAY_HIDE_DAY: (27, 34, 36, 50, 52, 55, 57),
    _MAY_HIDE_YEAR: (28, 29, 35, 51, 53, 54, 56, 58),
    "yyyy年m月d日": (31,),
    "yyyy-mm": (17,),
    "d-mmm": (16,),
    "yyyy-mm-dd hh:mm": (22,),
    "h:mm": (18, 20, 32),
    "h:mm:ss": (19, 21, 33),
    "[h]:mm:ss": (46,),
    "mm:ss": (45, 47),
}
BUILT_IN = {number: code for code, numbers in _NUMBERED.items() for number in numbers}

_LONGEST_FORMAT = 255
_TOKEN = re.compile(
    r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|g/通用格式|g/標準|am/pm|a/p|上午/下午|e[+-]|y+|m+|d+|h+|s+|e+|g+|a{3,}|.',
    re.IGNORECASE | re.DOTALL,
)
_DATE_PART = re.compile(r"y+|m+|d+|h+|s+|e+|g+|a{3,}|\[(?:h+|m+|s+)\]")
_GENERAL_WORDS = ("general", "g/通用格式", "g/標準", "@")
_CONDITION = re.compile(r"\[([<>]=?|<>|=) ?(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_DIGIT_PLACES = ("0", "#", "?")
_ROUNDING = Context(prec=700, rounding=ROUND_HALF_UP)
_FIRST_YEAR_OF_THE_REPUBLIC = 1912

NumberFormatter = Callable[[float], str]


@lru_cache(maxsize=1024)
def build_formatter(code: str, *, from_1904: bool = False) -> NumberFormatter:
    """The function that shows a cell's number in this format."""
    if code in (_MAY_HIDE_DAY, _MAY_HIDE_YEAR):
        return lambda serial: _by_locale(_serial_as_date(serial, "yyyy-mm-dd", from_1904=from_1904), code)
    tokens = _tokens(code)
    if not _is_date(tokens) and len(sections := _sections(code)) > 1:
        return partial(_by_section, sections=sections)
    if _is_date(tokens):
        return partial(_serial_as_date, code=code, from_1904=from_1904)
    if any(token.lower() in _GENERAL_WORDS for token in tokens):
        pieces = [None if token.lower() in _GENERAL_WORDS else _literal(token) for token in tokens]
        if not any(pieces):
            return format_general
        return lambda number: "".join(
            format_general(number) if piece is None else piece for piece in pieces
        ).strip()
    # An exponent, a fraction or a scale would hide digits that the cell has.
    hides_digits = re.search(r"(?i)e[+-]|\?/|/[?#]|[0#],(?![0#?])", "".join(t for t in tokens if len(t) < 3))
    if hides_digits or not any(token in _DIGIT_PLACES for token in tokens):
        return format_general
    return partial(_in_places, tokens=tokens)


def _by_locale(day: str, code: str) -> str:
    """These formats show a whole date in Taiwan, but only 年月 or 月日 on the mainland and in Japan.

    Excel gives a typed month the day 1, and a typed day the current year. Such a year is marked as doubtful,
    and
    the date then gets a warning.
    """
    if code == _MAY_HIDE_DAY:
        return day.removesuffix("-01")
    found = re.fullmatch(r"(199[5-9]|2[0-9]{3})-0?([0-9]+)-0?([0-9]+)", day)
    return f"{found[2]}月{found[3]}日({found[1]}年?)" if found else day


def _sections(code: str) -> list[str]:
    """The formats for positive numbers, negative ones and zero, or for the format's own conditions."""
    tokens = _TOKEN.findall(code[:_LONGEST_FORMAT])
    sections = "".join("\0" if token == ";" else token for token in tokens).split("\0")
    return [section for section in sections[:3] if section != "@"]


def _by_section(number: float, sections: list[str]) -> str:
    usual = ("[>=0]", "") if len(sections) == 2 else ("[>0]", "[<0]", "")
    for section, default in zip(sections, usual, strict=True):
        condition = _CONDITION.search(section) or _CONDITION.search(default)
        if condition and not _COMPARISONS[condition[1]](number, float(condition[2])):
            continue
        tokens = _tokens(section)
        if not any(token in _DIGIT_PLACES or token.lower() in _GENERAL_WORDS for token in tokens):
            return "".join(map(_literal, tokens)).strip() or format_general(number)
        # A negative number is read with a minus sign, also where its section shows it in red or in brackets.
        return build_formatter(sections[0] if number < 0 and not _CONDITION.search(section) else section)(
            number
        )
    return format_general(number)


def format_general(number: float) -> str:
    """To the 15 digits that a spreadsheet keeps, and with no exponent."""
    if not math.isfinite(number):
        return UnreadableCell(number)
    text = f"{number + 0.0:.15g}"
    return NumberCell(f"{Decimal(text):f}" if "e" in text else text)


def format_date(moment: datetime, code: str) -> str:
    """Format a date as shown. If that is ambiguous, like `3/4/05`, use ISO 8601 at the same precision."""
    tokens = _with_minutes([t.lower() if _DATE_PART.fullmatch(t.lower()) else t for t in _tokens(code)])
    parts = [token for token in tokens if re.fullmatch("[ye]+|m+|d{1,2}", token)]
    order = "".join(part[0] for part in parts).replace("e", "y")
    clock = [token[0] for token in tokens if re.fullmatch("h+|minutes|s+", token)]
    time = ":".join(f"{moment:%{unit}}" for unit in "HMS" if unit.lower() in clock)
    shown = [token for token in tokens if token != "minutes"]

    if not parts:
        return time or moment.date().isoformat()
    is_plain = not time and not any(re.fullmatch("d{3,}|a{3,}", token) for token in tokens)
    if is_plain and "y" not in order:
        return _spelled(moment, shown)
    if is_plain and order in ("y", "ym", "ymd"):
        is_republican = "404]" in code and "年" in code and moment.year >= _FIRST_YEAR_OF_THE_REPUBLIC
        if parts[0] in ("e", "ee") and is_republican:
            return "民國" + _spelled(moment, shown[shown.index(parts[0]) :])
        if parts[0] == "yyyy" and not any(part.startswith("mmm") for part in parts):
            return _spelled(moment, shown)
    length = 10 if "d" in order else 7 if "m" in order else 4
    return f"{moment.isoformat()[:length]} {time}".strip()


@lru_cache(maxsize=1024)
def _tokens(code: str) -> tuple[str, ...]:
    """The format's first section."""
    tokens = _TOKEN.findall(code[:_LONGEST_FORMAT])
    return tuple(tokens[: tokens.index(";")] if ";" in tokens else tokens)


def _is_date(tokens: tuple[str, ...]) -> bool:
    return any(_DATE_PART.fullmatch(token.lower()) for token in tokens)


def _literal(token: str) -> str:
    match token[0]:
        case '"':
            return token.strip('"')
        case "\\":
            return token[1:]
        case "[":
            return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
        case "_" | "*":
            return ""
    return token


def _in_places(number: float, tokens: tuple[str, ...]) -> str:
    if not math.isfinite(number):
        return UnreadableCell(number)
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = [token for token in tokens[:point] if token != ","], tokens[point + 1 :]
    decimals = [token for token in fraction if token in _DIGIT_PLACES]
    exact = Decimal(f"{abs(number):.15g}") * (100 if "%" in tokens else 1)
    digits, _, after = f"{_ROUNDING.quantize(exact, Decimal(1).scaleb(-len(decimals))):f}".partition(".")
    after = after.rstrip("0").ljust(decimals.count("0"), "0")

    places = [index for index, token in enumerate(whole) if token in _DIGIT_PLACES]
    pieces = [_literal(token) for token in whole]
    for index in reversed(places):
        taken = digits if index == places[0] else digits[-1:]
        digits = digits.removesuffix(taken)
        pieces[index] = taken or ("0" if whole[index] == "0" else "")
    ending = "".join(_literal(token) for token in fraction if token not in _DIGIT_PLACES)
    text = "".join(pieces) + digits + (f".{after}" if after else "") + ending
    return ("-" if number < 0 else "") + text.strip()


def _serial_as_date(serial: float, code: str, *, from_1904: bool) -> str:
    # The 1900 date system counts 29 February 1900, a day that did not exist.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if 0 <= serial < 60 else 30)
    try:
        if "[h" in code.lower():  # A length of time, whose hours run past 24.
            minutes, seconds = divmod(round(serial * 86_400), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        return format_date(epoch + timedelta(seconds=round(serial * 86_400)), code)
    except (OverflowError, ValueError):
        return format_general(serial)


def _with_minutes(tokens: list[str]) -> list[str]:
    """`m` is minutes, not months, after hours or before seconds."""
    tokens = [token.strip("[]") if _DATE_PART.fullmatch(token) else token for token in tokens]
    parts = [index for index, token in enumerate(tokens) if _DATE_PART.fullmatch(token)]
    kinds = ["", *(tokens[index][0] for index in parts), ""]
    for before, index, after in zip(kinds, parts, kinds[2:], strict=False):
        if tokens[index] in ("m", "mm") and (before == "h" or after == "s"):
            tokens[index] = "minutes"
    return tokens


def _spelled(moment: datetime, tokens: list[str]) -> str:
    republican = str(moment.year - _FIRST_YEAR_OF_THE_REPUBLIC + 1)
    parts = {
        "yyyy": f"{moment.year:04}",
        "e": republican,
        "ee": republican,
        "m": str(moment.month),
        "mm": f"{moment.month:02}",
        "d": str(moment.day),
        "dd": f"{moment.day:02}",
        "mmm": calendar.month_abbr[moment.month],
        "mmmm": calendar.month_name[moment.month],
    }
    return "".join(parts.get(token) or _literal(token) for token in tokens).strip()
