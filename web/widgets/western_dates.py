"""A date's EDTF reading, in words."""

import re

from web.core.languages import ENGLISH

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_DATE = re.compile(r"(-?\d{4})(?:-(0[1-9]|1[0-2])(?:-(\d\d))?)?([~?%]?)")
_IN_ONE_YEAR = re.compile(r"(?!0000)(\d{4})-(0[1-9]|1[0-2])-\d\d/\1-(0[1-9]|1[0-2])-\d\d")


def western_reading(edtf: str, language: str) -> str:
    """`1827-01-12` is `12 January 1827` or `1827年1月12日`. A form with no wording here stays EDTF."""
    if edtf.startswith("["):
        choices = (western_reading(each.replace("..", "/"), language) for each in edtf[1:-1].split(","))
        return (" or " if language == ENGLISH else "或").join(choices)
    ends = ["" if end in ("", "..") else _date(end, language) for end in edtf.split("/")]
    if match := _IN_ONE_YEAR.fullmatch(edtf):
        ends = _without_repeats(*ends, same_month=match[2] == match[3], language=language)
    return "\u2013".join(dict.fromkeys(ends))


def year_text(year: int, language: str) -> str:
    """EDTF counts a year 0, which is 1 BCE."""
    if year > 0:
        return str(year)
    return f"{1 - year} BCE" if language == ENGLISH else f"西元前{1 - year}"


def _without_repeats(first: str, last: str, *, same_month: bool, language: str) -> list[str]:
    """Shorten two dates in the same year, so that the shared year and month appear once."""
    if language == ENGLISH:
        return [first.rsplit(" ", 2 if same_month else 1)[0], last]
    return [first, last.partition("月" if same_month else "年")[2]]


def _date(edtf: str, language: str) -> str:
    if re.fullmatch(r"\d{2,3}X{1,2}", edtf):
        return f"{int(edtf.replace('X', '0'))}\u2013{int(edtf.replace('X', '9'))}"
    if not (match := _DATE.fullmatch(edtf)):
        return edtf
    year, month, day = year_text(int(match[1]), language), int(match[2] or 0), int(match[3] or 0)
    if language == ENGLISH:
        words = (str(day) if day else "", _MONTHS[month - 1] if month else "", year)
        text, about = " ".join(filter(None, words)), "c. "
    else:
        text, about = f"{year}年{f'{month}月' if month else ''}{f'{day}日' if day else ''}", "約"
    return (about if match[4] in ("~", "%") else "") + text + ("?" if match[4] in ("?", "%") else "")
