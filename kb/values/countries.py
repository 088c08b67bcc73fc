"""Countries, and the few regions that the gazetteer can check, by their names in Latin script."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from kb.values import geonames

# Everyday short forms, and the names that countries give themselves, as art catalogues print them.
_OTHER_NAMES = """
AT Österreich; BE België, Belgique; BR Brasil; CH Schweiz, Suisse, Svizzera; CN Zhonghua, Zhongguo, PRC,
People's Republic of China; CZ Czech Republic, Česká Republika; DE Deutschland; DK Danmark; EE Eesti; EG
Misr; ES España; FI Suomi; GB UK, Great Britain, Britain; GR Ellás, Hellas; HR Hrvatska; HU Magyarország; IE
Éire; IL Yisra'el; IN Bharat; IS Ísland; IT Italia; JP Nihon, Nippon; KR Republic of Korea, Taehan Min'guk;
LT Lietuva; LV Latvija; NL Netherlands, Nederland; NO Norge; PH Pilipinas; PL Polska; RU Rossiya, Russian
Federation; SE Sverige; SI Slovenija; SK Slovenská Republika; TR Türkiye, Turkey; UA Ukrayina; US USA, US,
United States of America
"""
_NATIONS_OF_THE_UK = {"ENG": "England", "SCT": "Scotland", "WLS": "Wales", "NIR": "Northern Ireland"}


@dataclass(frozen=True, slots=True)
class Area:
    """A country by its ISO code, or one region of it by GeoNames' code."""

    country: str
    region: str | None = None


def read_area(name: str, within: Area | None = None) -> Area | None:
    """The country or region of this name. None if there are two, as with Georgia on its own."""
    areas = _areas().get(latin_key(name), set())
    if within:
        areas = {
            area for area in areas if area.country == within.country and area.region and not within.region
        }
    return next(iter(areas)) if len(areas) == 1 else None


def latin_key(name: str) -> str:
    """The name without case, accents, spaces and punctuation, and with Saint as St."""
    plain = re.sub(r"\bsaint\b", "st", unicodedata.normalize("NFKD", name.casefold()))
    return "".join(filter(str.isalnum, plain))


@cache
def _areas() -> dict[str, set[Area]]:
    named = [(name, Area(code)) for code, name in geonames.countries().items()]
    for entry in _OTHER_NAMES.split(";"):
        code, names = entry.split(maxsplit=1)
        named += [(name, Area(code)) for name in names.split(",")]
    for country, regions in (("US", geonames.us_states()), ("GB", _NATIONS_OF_THE_UK)):
        named += [(name, Area(country, code)) for code, name in regions.items()]
    areas: dict[str, set[Area]] = {}
    for name, area in named:
        areas.setdefault(latin_key(name), set()).add(area)
    return areas
