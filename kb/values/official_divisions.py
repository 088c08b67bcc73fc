"""Today's divisions: Taiwan's counties and townships, and the mainland's provinces, prefectures and
counties.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from kb.values.coordinates import Point
from kb.values.divisions import read_division
from kb.values.han import fold

TAIWAN = ("臺灣", "台灣", "臺灣省", "台灣省", "中華民國")
"""Names that may stand above a Taiwanese county, and add nothing to it."""

# Kinds of division that have been replaced. A chain may pass through one on its way to a present county.
_FORMER_PREFECTURES = ("地区", "专区")
_SHORTER_ENDINGS = {"自治县": "县", "自治州": "州", "自治旗": "旗", "自治区": "自治区"}


@dataclass(frozen=True, slots=True)
class OfficialDivision:
    code: str
    """`TW-` and the Ministry of the Interior's code, or `CN-` and the code of GB/T 2260."""
    parent: "OfficialDivision | None"
    name: str
    other_spelling: str
    point: Point

    @property
    def ancestors(self) -> tuple["OfficialDivision", ...]:
        """Nearest first."""
        return (self.parent, *self.parent.ancestors) if self.parent else ()

    @property
    def spellings(self) -> list[str]:
        """The official name first. A province or a city may be written without its ending."""
        names = [self.name, self.other_spelling or self.name]
        if (division := read_division(self.name)) and division.ending:
            stems = [name[: len(division.stem)] for name in names]
            if ending := _SHORTER_ENDINGS.get(division.ending):
                names += [stem + name[-len(ending) :] for stem, name in zip(stems, names[:2], strict=True)]
            if self.parent is None or (
                self.parent.parent is None and self.code.endswith("00") and self.code < "TW"
            ):
                names += stems
        return list(dict.fromkeys(names))


@lru_cache(maxsize=4096)
def match_chain(chain: tuple[str, ...]) -> tuple[OfficialDivision | None, ...]:
    """For each name of a chain, the one division that it can mean there, or None."""
    found: list[OfficialDivision | None] = []
    candidates: Sequence[OfficialDivision] | None = None
    in_taiwan = False
    for name in chain:
        is_former = candidates and (own := read_division(name)) and own.ending in _FORMER_PREFECTURES
        if not found and fold(name) in map(fold, TAIWAN):
            in_taiwan = True
            found.append(None)
            continue
        named = [each for each in _named(name, candidates) if not in_taiwan or each.code.startswith("TW")]
        found.append(named[0] if len(named) == 1 else None)
        if named or not is_former:
            candidates = named
    return tuple(found)


def _named(name: str, outer: Sequence[OfficialDivision] | None) -> list[OfficialDivision]:
    key, (by_name, by_stem) = fold(name), _index()
    if outer is None:
        found = by_name.get(key, [])
        # 吉林 is the province, though a city has that name too.
        return [each for each in found if each.parent is None and fold(each.name) != key] or found
    # Inside a known division, the ending may be left out: 雲南麗江, 南投竹山.
    for named in (by_name.get(key, ()), by_stem.get(key, ())):
        if found := [each for each in named if any(above in outer for above in each.ancestors)]:
            return found
    return []


def all_divisions() -> Iterator[OfficialDivision]:
    known: dict[str, OfficialDivision] = {}
    for line in Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()[1:]:
        code, parent, name, other, latitude, longitude = line.split("\t")
        point = Point(float(latitude), float(longitude))
        known[code] = OfficialDivision(code, known[parent] if parent else None, name, other, point)
        yield known[code]


@cache
def _index() -> tuple[dict[str, list[OfficialDivision]], dict[str, list[OfficialDivision]]]:
    by_name, by_stem = defaultdict(list), defaultdict(list)
    for division in all_divisions():
        for key in set(map(fold, division.spellings)):
            by_name[key].append(division)
        if parts := read_division(division.name):
            by_stem[parts.stem].append(division)
    return dict(by_name), dict(by_stem)


def official_chain(chain: tuple[str, ...]) -> tuple[str, ...]:
    """The chain with official names.

    One that starts at a township or a county gets its county or province.
    """
    divisions = match_chain(chain)
    names = [division.name if division else name for name, division in zip(chain, divisions, strict=True)]
    first = next(((at, each) for at, each in enumerate(divisions) if each), None)
    if first and first[1].parent and (first[0] == 0 or fold(chain[first[0] - 1]) in map(fold, TAIWAN)):
        names.insert(first[0], first[1].ancestors[-1].name)
    return tuple(names)
