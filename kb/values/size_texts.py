"""Find the numbers of a size among other words: `1冊(18葉) 27.4×19.6cm`, `縱49 橫46.7`, `10 1/2 x 8 in.`"""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from kb.values.han import fold
from kb.values.measures import read_quantity

Axis = Literal["height", "width", "depth", "length", "diameter", "dimension"]
"""`dimension` is a lone number that names no direction."""

_LONGEST_TEXT = 500
_IN_ORDER: tuple[Axis, ...] = ("height", "width", "depth")
_LABELS: dict[Axis, str] = {
    "diameter": r"[口底腹直]?径|diam(?:eter)?\.?|dia\.",
    "height": r"通?高|纵|height|h\.?",
    "width": r"[横宽广阔]|width|w\.?",
    "depth": r"[深厚]|depth|d\.?",
    "length": r"[全通]?长|length|l\.?",
}
_NUMBER = r"(?<![\d.,/-])(?:\d+ \d+/\d+|\d+/\d+|\d+(?:\.\d+)?)(?![\d/]|[.,]\d| ?[-–~至] ?\d)"
_UNIT = r"""(?:mm|cm|m|inch(?:es)?|in|ft)(?![a-wyz])\.?|公分|公厘|厘米|毫米|公尺|米|英?[吋呎]|英寸|"|′′"""
# After a number, these show that it is in a unit that cannot be converted, or is no length.
_OTHER_UNIT = r"(?! ?(?:[尺寸丈分册叶页行字件张幅卷']|px|pixel|像素|dpi|kg|g\b))"
_MEASURE = rf"({_NUMBER}) ?({_UNIT})?{_OTHER_UNIT}"
_PRODUCT = re.compile(rf"{_MEASURE} ?[x×✕*] ?{_MEASURE}(?: ?[x×✕*] ?{_MEASURE})?(?! ?[x×✕*] ?\d)")
_LABELLED = re.compile(rf"(?<![a-z])({'|'.join(_LABELS.values())})度? ?[:=]? ?约? ?{_MEASURE}")
_LONE = re.compile(rf"(?:约|ca?\.|approx\.?|about)? ?({_NUMBER}) ?({_UNIT})(?:左右)?\.?")


def find_size(text: str, unit: str, *, assume_unit: bool = False) -> dict[Axis, Decimal]:
    """The first size in the text, in `unit`. Unlabelled sides are height, width and depth, in that order.

    Numbers with no unit are read only with `assume_unit`, or if Chinese labels them: then they are in `unit`.
    """
    plain = _plain(text) if len(text) <= _LONGEST_TEXT else ""
    product, first_label = _PRODUCT.search(plain), _LABELLED.search(plain)
    sides: dict[Axis, tuple[str, str | None]] = {}
    if first_label and not (product and product.start() <= first_label.start(2)):
        assume_unit |= not first_label[1].isascii()
        for label, number, own_unit in _LABELLED.findall(plain):
            axis = next(axis for axis, words in _LABELS.items() if re.fullmatch(words, label))
            if axis in sides:  # The next size has begun.
                break
            sides[axis] = (number, own_unit or None)
    elif product and not re.search(r"[\d?] ?\S{0,2} ?[x×✕*] ?$", plain[: product.start()]):
        pairs = zip(product.groups()[::2], product.groups()[1::2], strict=True)
        sides = {axis: pair for axis, pair in zip(_IN_ORDER, pairs, strict=True) if pair[0]}
    elif lone := _LONE.fullmatch(plain):
        sides = {"dimension": (lone[1], lone[2])}
    shared = next((each for _, each in reversed(sides.values()) if each), unit if assume_unit else None)
    found = {axis: _convert(number, own or shared, unit) for axis, (number, own) in sides.items()}
    size = {axis: number for axis, number in found.items() if number}
    return size if len(size) == len(sides) else {}


def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞⅓⅔])", " ", text)
    if re.search("[⁰¹²³]", spaced):
        return ""
    return " ".join(fold(unicodedata.normalize("NFKC", spaced)).replace("⁄", "/").lower().split())


def _convert(number: str, typed_unit: str | None, unit: str) -> Decimal | None:
    if typed_unit is None or re.search("/0+$", number):
        return None
    exact = sum(map(Fraction, number.split()))
    return read_quantity(f"{round(float(exact), 6):f} {typed_unit}", unit)
