"""Quantities and sizes as cataloguers type them, converted to the unit in which a field is kept."""

import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

from kb.values.han import loose_key

MAX_MEASURE_LENGTH = 100

# Each kind's units, as multiples of its first. 尺, 寸, 斤 and 兩 are absent: they vary by place and period.
_UNITS: dict[str, dict[str, int | Fraction]] = {
    "length": {
        "mm 公釐 公厘 毫米 millimetre millimetres millimeter millimeters": 1,
        "cm 公分 釐米 厘米 centimetre centimetres centimeter centimeters": 10,
        "m 公尺 米 metre metres meter meters": 1000,
        'in inch inches " ′′ 吋 英吋 英寸': Fraction("25.4"),
        "ft foot feet 呎 英呎 英尺": Fraction("304.8"),
    },
    "weight": {
        "g 克 公克 gram grams": 1,
        "mg 毫克": Fraction("0.001"),
        "kg 公斤 千克 kilogram kilograms": 1000,
        "oz 盎司": Fraction("28.349523125"),
        "lb lbs 磅": Fraction("453.59237"),
    },
    # Binary multiples, as in the file listings that cataloguers copy from.
    "file size": {
        "b byte bytes 位元組 字節": 1,
        "kb kib kbytes": 1024,
        "mb mib mbytes": 1024**2,
        "gb gib gbytes": 1024**3,
        "tb tib": 1024**4,
    },
    "resolution": {"dpi ppi": 1, "dpcm ppcm": Fraction("2.54")},
    "pixels": {"px pixel pixels 像素 畫素": 1},
}

# A comma only groups thousands: 1,5 and 0,500 may be decimals, and are not read.
_NUMBER = r"[-+]?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
_QUANTITY = re.compile(rf"({_NUMBER}) ?(?:[(\[【〔]([^0-9]+)[)\]】〕]|([^0-9]*))")
# The x of px and pixel is no multiplication sign.
_TIMES = re.compile(r"[×✕✖*∗]|(?<!p)(?<!pi)x", re.IGNORECASE)
_ARITHMETIC = Context(prec=MAX_MEASURE_LENGTH)
_DECIMAL_PLACES = 6


def read_quantity(text: str, unit: str | None) -> Decimal | None:
    """The number in the text, in the wanted unit; None if it is anything else, or in a unit of another kind.

    A bare number is already in the wanted unit. With no wanted unit, only a bare number is read.
    """
    typed = _number_and_unit(_plain(text))
    return _convert(*typed, unit) if typed else None


def read_size(text: str, unit: str | None) -> tuple[Decimal, ...] | None:
    """The two or three numbers of `6*9 公分`, in the order typed and in the wanted unit."""
    parts = [_number_and_unit(part.strip()) for part in _TIMES.split(_plain(text))]
    sides = [part for part in parts if part and not part[0].is_signed()]
    if len(sides) != len(parts) or len(sides) not in (2, 3):
        return None
    # A unit written once applies to every side. In `1 m x 20 x 30 cm` the middle unit is ambiguous.
    written = {typed for _, typed in sides if typed}
    shared = next(iter(written), "")
    if len(written) > 1 and not all(typed for _, typed in sides):
        return None
    converted = [_convert(number, typed or shared, unit) for number, typed in sides]
    size = tuple(side for side in converted if side is not None)
    return size if len(size) == len(sides) else None


def _plain(text: str) -> str:
    # NFKC would run 10² together as 102.
    if len(text) > MAX_MEASURE_LENGTH or any(unicodedata.category(mark) == "No" for mark in text):
        return ""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())


def _number_and_unit(text: str) -> tuple[Decimal, str] | None:
    match = _QUANTITY.fullmatch(text)
    if not match:
        return None
    return Decimal(match[1].replace(",", "")), loose_key(match[2] or match[3]).removesuffix(".")


def _convert(number: Decimal, typed: str, unit: str | None) -> Decimal | None:
    wanted = loose_key(unit or "")
    if not typed or typed == wanted:
        return number
    have, want = _units().get(typed), _units().get(wanted)
    if not have or not want or have[0] != want[0]:
        return None
    if have == want:
        return number
    exact = round(Fraction(number) * have[1] / want[1], _DECIMAL_PLACES)
    return _ARITHMETIC.divide(exact.numerator, exact.denominator)


@cache
def _units() -> dict[str, tuple[str, Fraction]]:
    return {
        loose_key(spelling): (kind, Fraction(factor))
        for kind, units in _UNITS.items()
        for spellings, factor in units.items()
        for spelling in spellings.split()
    }
