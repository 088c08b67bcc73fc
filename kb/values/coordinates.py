"""Coordinates as cataloguers type them, in WGS84 or on Taiwan's two grids, read as WGS84 points."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal

from kb.values.han import fold

if TYPE_CHECKING:
    from pyproj import Transformer

Datum = Literal["WGS84", "TWD67", "TWD97"]

MAX_COORDINATES_LENGTH = 120

_TM2 = "+proj=tmerc +lon_0={} +k=0.9999 +x_0=250000 +units=m"
# PROJ has no datum shift for TWD67: with EPSG:3828, points are about 850 m off, with no warning.
_ELLIPSOIDS = {"TWD67": "+ellps=aust_SA +towgs84=-752,-358,-179", "TWD97": "+ellps=GRS80 +towgs84=0,0,0"}
_ZONE = re.compile(
    r"\(?(?:tm2 ?)?(?:zone ?)?(?<![\d.,])(119|121)(?![\d.]|,\d)(?:度?分?带)?\)?:?"
    r"|\(?(澎湖|金门|马祖|连江)县?\)?:?"
)
# Taiwan and the islands near it, in metres on the grid.
_EASTINGS = (0, 500_000)
_NORTHINGS = (2_350_000, 2_900_000)

# Chinese and English labels become one letter: a hemisphere, or y and x for an axis alone.
_LABELS = {
    "北纬|north": "n",
    "南纬|south": "s",
    "东经|east": "e",
    "西经|west": "w",
    "纬度|latitude|lat": "y",
    "经度|longitude|long|lon|lng": "x",
}
_NUMBER = r"\d+(?:\.\d+)?(?![\d.])"
_ANGLE = (
    rf"([-+]?)({_NUMBER})(?: ?[°度](?: ?({_NUMBER}) ?['分](?: ?({_NUMBER}) ?(?:''|[\"秒]))?)?"
    rf"|[ :](\d\d?)[ :]({_NUMBER}))?"
)
_GAP = r"(?: ?[,;/、] ?| |(?<=[nsew])|(?=[nsewxy]))"
_LETTER_FIRST = rf"([nsewxy])[ :=]{{0,3}}{_ANGLE}"
_LETTER_LAST = rf"{_ANGLE} ?([nsew])"
_METRES = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?"
_GRID_VALUE = rf"(?:[xyen][ :=]{{0,3}})?({_METRES})(?![\d.])(?: ?(?:m|公尺|米))?(?: ?[en])?"


@dataclass(frozen=True, slots=True)
class Point:
    """A position in WGS84 degrees."""

    latitude: float
    longitude: float


def read_point(text: str, datum: Datum = "WGS84") -> Point | None:
    """The point in the text, or None when it is unreadable, out of range, or contradicts itself."""
    if len(text) > MAX_COORDINATES_LENGTH:
        return None
    plain = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    plain = fold(plain).lower().translate(str.maketrans("′’‘”“−", "'''\"\"-"))
    plain = " ".join(plain.split()).strip("()[] ")
    for words, letter in _LABELS.items():
        plain = re.sub(words, letter, plain)
    return _read_degrees(plain) if datum == "WGS84" else _read_grid(plain, datum)


def _read_degrees(text: str) -> Point | None:
    if match := re.fullmatch(_LETTER_FIRST + _GAP + _LETTER_FIRST, text):
        parts = match.groups()
        return _labelled({parts[0]: _degrees(*parts[1:7]), parts[7]: _degrees(*parts[8:])})
    if match := re.fullmatch(_LETTER_LAST + _GAP + _LETTER_LAST, text):
        parts = match.groups()
        return _labelled({parts[6]: _degrees(*parts[:6]), parts[13]: _degrees(*parts[7:13])})
    # Two whole numbers are more likely one angle: 23,5 with a decimal comma, or 120 41 with its minutes.
    if re.fullmatch(r"[-+]?\d+[, ]+\d+", text):
        return None
    if match := re.fullmatch(_ANGLE + _GAP + _ANGLE, text):
        first, second = _degrees(*match.groups()[:6]), _degrees(*match.groups()[6:])
        # Latitude comes first by convention (ISO 6709), unless the first number cannot be one.
        return _point(first, second) or _point(second, first)
    return None


def _degrees(sign: str, degrees: str, *subdivisions: str | None) -> float | None:
    typed = [degrees, *(part for part in subdivisions if part)]
    if any("." in part for part in typed[:-1]) or any(float(part) >= 60 for part in typed[1:]):
        return None
    angle = sum(float(part) / 60.0**place for place, part in enumerate(typed))
    return -angle if sign == "-" else angle


def _labelled(angles: dict[str, float | None]) -> Point | None:
    axes: dict[str, float] = {}
    for letter, angle in angles.items():
        # A minus sign agrees with south or west, but contradicts north or east.
        if angle is None or (angle < 0 and letter in "ne"):
            return None
        axes["y" if letter in "nsy" else "x"] = -abs(angle) if letter in "sw" else angle
    return _point(axes.get("y"), axes.get("x"))


def _point(latitude: float | None, longitude: float | None) -> Point | None:
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    if latitude == longitude == 0:  # what spreadsheets and cameras write for "none"
        return None
    return Point(round(latitude, 7), round(longitude, 7))


def _read_grid(text: str, datum: Datum) -> Point | None:
    named = _ZONE.search(text)
    match = re.fullmatch(_GRID_VALUE + _GAP + _GRID_VALUE, _ZONE.sub("", text).strip(" ,()"))
    if not match:
        return None
    # In Taiwan a northing is always the larger, whichever of the two a surveyor calls x.
    easting, northing = sorted(float(metres.replace(",", "")) for metres in match.groups())
    if not (_EASTINGS[0] < easting < _EASTINGS[1] and _NORTHINGS[0] < northing < _NORTHINGS[1]):
        return None
    # In zone 121, Kinmen's and Matsu's numbers fall in the sea. Penghu's fall on Taiwan, so it must be named.
    is_offshore = northing > 2_860_000 or (160_000 < easting < 200_000 and 2_695_000 < northing < 2_720_000)
    zone = int(named[1] or 119) if named else 119 if is_offshore else 121
    longitude, latitude = _transformer(datum, zone).transform(easting, northing)
    return _point(latitude, longitude)


@cache
def _transformer(datum: Datum, zone: int) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(f"{_TM2.format(zone)} {_ELLIPSOIDS[datum]}", "EPSG:4326", always_xy=True)
