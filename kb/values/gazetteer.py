"""Find the coordinates of a place, but only if its chain matches exactly one division or town.

The list of official divisions is asked first, and then GeoNames. A place never gets its parent's coordinates.
"""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from kb.values import geonames
from kb.values.coordinates import Point
from kb.values.countries import Area, latin_key, read_area
from kb.values.divisions import Division, DivisionLevel, read_division
from kb.values.geonames import Town
from kb.values.han import HAN, fold
from kb.values.official_divisions import match_chain

# The gazetteer lacks most villages, so a small town may share its name with one that is not listed.
_SMALLEST_TOWN = 15_000
_SMALLEST_CITY = 100_000
_SMALLEST_METROPOLIS = 450_000
# The other names of smaller towns include those of their districts: Goa for Mormugao.
_SMALLEST_WITH_OTHER_NAMES = 200_000
_FARTHEST_FROM_SEAT_KM = 50

_HAS_HAN = re.compile(f"[{HAN}]")

_PROVINCES = """
安徽01 浙江02 江西03 江蘇04 吉林05 青海06 福建07 黑龍江08 河南09 河北10 湖南11 湖北12 新疆13 西藏14 甘肅15
廣西16 貴州18 遼寧19 內蒙古20 寧夏21 北京22 上海23 山西24 山東25 陝西26 天津28 雲南29 廣東30 海南31 四川32
重慶33
"""
_MUNICIPALITIES = ("22", "23", "28", "33")


@dataclass(frozen=True, slots=True)
class _Index:
    """A country's towns by name. Other names are often old or wrong, and so are kept apart."""

    main: dict[str, list[Town]]
    other: dict[str, list[Town]]


@lru_cache(maxsize=4096)
def locate(chain: tuple[str, ...]) -> Point | None:
    """The point of the chain's innermost place, or None unless the match is certain."""
    if not chain:
        return None
    if division := match_chain(chain)[-1]:
        return division.point
    return town.point if (town := find_town(chain)) else None


@lru_cache(maxsize=4096)
def find_town(chain: tuple[str, ...]) -> Town | None:
    """The place in GeoNames, or its seat. None unless the match is certain."""
    return _chinese_town(chain) if _HAS_HAN.search(chain[-1]) else _western_town(chain)


def _western_town(chain: tuple[str, ...]) -> Town | None:
    *outer, name = chain
    area = None
    for level in outer:
        # Give up on an unknown level: it may be what tells two towns of one name apart (Newport, Essex).
        if (area := read_area(level, area)) is None:
            return None
    if area is None or (not area.region and read_area(name, area)):
        return None
    index, key = _latin_index(area.country), latin_key(name)
    named, also_named = _within(area, index.main.get(key, ())), _within(area, index.other.get(key, ()))
    town = _only(named or also_named)
    if town is None or any(rival.population > town.population for rival in also_named):
        return None
    return town if town.population >= _SMALLEST_TOWN or (area.country == "US" and area.region) else None


def _chinese_town(chain: tuple[str, ...]) -> Town | None:
    names = [fold(unicodedata.normalize("NFKC", name)) for name in chain]
    if names[0] in ("中国", "中华民国", "中华人民共和国") and len(names) > 1:
        del names[0]
    province = _province(names[0])
    if province and len(names) == 1:
        is_city = province.region in _MUNICIPALITIES
        return _only(_named(names[0].removesuffix("市") + "市", [province])) if is_city else None
    areas = [province] if province else [Area("CN"), Area("TW")]
    *outer, name = names[1:] if province else names
    division = read_division(name)
    if division is None:
        # With no ending such as 市, accept only a large city: 南京, 雲南麗江.
        town = None if outer else _only(_named(name + "市", areas))
        smallest = _SMALLEST_CITY if province else _SMALLEST_METROPOLIS
        return town if town and town.population >= smallest else None
    if not all(map(_is_present_day, outer)):
        return None
    if province and not outer and division.ending in ("地区", "专区"):
        # Such a prefecture is named after its seat, and most have since become cities of that name.
        return _only(_named(division.stem + "市", areas))
    if division.level in (DivisionLevel.COUNTY, DivisionLevel.CITY):
        return _county_or_city(name, division, outer, areas)
    if division.level not in (DivisionLevel.DISTRICT, DivisionLevel.TOWNSHIP) or division.ending == "堡":
        return None
    if outer:
        return _near_seat(name, division, outer[-1], areas)
    in_city = province and province.region in _MUNICIPALITIES and division.level is DivisionLevel.DISTRICT
    return _only(_named(name, areas)) if in_city else None


def _county_or_city(name: str, division: Division, outer: list[str], areas: list[Area]) -> Town | None:
    """Full county and city names are unique in a province, but the stem alone often names a township too."""
    if town := _only(_named(name, areas)):
        return town
    if division.level is not DivisionLevel.CITY:
        return None
    if outer and outer[-1].endswith("县"):
        return _near_seat(name, division, outer[-1], areas)
    town = _only(_named(division.stem, areas))
    return town if town and len(areas) == 1 and town.population >= _SMALLEST_CITY else None


def _near_seat(name: str, division: Division, parent: str, areas: list[Area]) -> Town | None:
    """Township names are often repeated, so accept one only near the seat of its county or city."""
    holder = read_division(parent)
    if holder is None or holder.level not in (DivisionLevel.COUNTY, DivisionLevel.CITY):
        return None
    # A Taiwanese county surrounds the city of the same name. The gazetteer lists only the city.
    taiwan = [area for area in areas if area.country == "TW"]
    seat = _only(_named(parent, areas) or _named(holder.stem + "市", taiwan) or _named(holder.stem, taiwan))
    if seat is None:
        return None
    # A mainland city covers many counties, so it may have several townships with the same name.
    if holder.level is DivisionLevel.CITY and division.level is DivisionLevel.TOWNSHIP:
        return None
    # Match the stem alone only in Taiwan. On the mainland it may be a village in the next county.
    for candidates in (_named(name, areas), _named(division.stem, taiwan)):
        if near := [town for town in candidates if _km(town.point, seat.point) <= _FARTHEST_FROM_SEAT_KM]:
            return _only(near)
    return None


def _is_present_day(name: str) -> bool:
    """Under a 府 or a 廳, a name may have meant another town than it does now."""
    division = read_division(name)
    if division is None or division.level in (DivisionLevel.COUNTRY, DivisionLevel.PROVINCE):
        return False
    return not division.ending.endswith(("府", "厅", "郡", "堡", "直隶州"))


def _province(name: str) -> Area | None:
    division = read_division(name)
    if division is None:
        return None
    area = _provinces().get(division.stem)
    is_municipality = area and area.region in _MUNICIPALITIES and division.ending == "市"
    return area if division.level is DivisionLevel.PROVINCE or is_municipality else None


@cache
def _provinces() -> dict[str, Area]:
    return {word[:-2]: Area("CN", word[-2:]) for word in fold(_PROVINCES).split()} | {"台湾": Area("TW")}


def _named(name: str, areas: list[Area]) -> list[Town]:
    return [town for area in areas for town in _within(area, _han_index(area.country).get(name, ()))]


def _within(area: Area, towns: Iterable[Town]) -> list[Town]:
    return [town for town in towns if area.region in (None, town.region)]


def _only(towns: list[Town]) -> Town | None:
    return towns[0] if len(towns) == 1 else None


def _km(one: Point, other: Point) -> float:
    """Return the distance in kilometres. The approximation is good over short distances only."""
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return 111.2 * math.hypot(one.latitude - other.latitude, east)


@cache
def _han_index(country: str) -> dict[str, list[Town]]:
    index = defaultdict(list)
    for town, _, others in geonames.towns(country):
        for key in {fold(name) for name in others if _HAS_HAN.match(name)}:
            index[key].append(town)
    return dict(index)


@cache
def _latin_index(country: str) -> _Index:
    main, other = defaultdict(list), defaultdict(list)
    for town, name, others in geonames.towns(country):
        main[latin_key(name)].append(town)
        if town.population >= _SMALLEST_WITH_OTHER_NAMES:
            # Skip airport codes (all capitals) and machine transliterations (lower-case first letter).
            for key in {latin_key(each) for each in others if each[:1].isupper() and not each.isupper()}:
                other[key].append(town)
    return _Index(dict(main), dict(other))
