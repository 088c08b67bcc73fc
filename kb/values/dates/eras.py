"""The tables of dynasties and eras, read on first use."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from kb.values.dates.spelling import fold

JAPAN = "日本"
_JAPANESE_PREFIXES = (JAPAN, "日治", "日據", "日", "江戶")
_MING_ONWARDS = ("明", "南明", "明鄭", "清", "民國")


@dataclass(frozen=True, slots=True)
class Dynasty:
    name: str
    first_year: int
    last_year: int | None
    approximate: bool
    names: tuple[str, ...]
    loosely_called: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Era:
    """`years` is None while the era lasts."""

    dynasty: str
    name: str
    first_year: int
    years: int | None

    def __str__(self) -> str:
        return self.name if self.name == self.dynasty else self.dynasty + self.name

    @property
    def is_familiar(self) -> bool:
        """Whether the era is so recent that writers leave out the dynasty."""
        return self.dynasty in _MING_ONWARDS or (self.dynasty == JAPAN and self.first_year >= 1868)

    def is_of(self, dynasty_name: str) -> bool:
        return self.dynasty in dynasty_names()[dynasty_name]


@cache
def dynasties() -> tuple[Dynasty, ...]:
    return tuple(
        Dynasty(
            name,
            int(first.rstrip("~")),
            int(last.rstrip("~")) if last else None,
            first.endswith("~"),
            (name, *others.split()),
            tuple(loosely.split()),
        )
        for name, first, last, others, loosely in _rows("dynasties.tsv")
    )


@cache
def dynasty_names() -> dict[str, set[str]]:
    """Each name that may stand before an era, with the dynasties that it may mean."""
    meanings = {name: {JAPAN} for name in _JAPANESE_PREFIXES}
    for dynasty in dynasties():
        for name in dynasty.names + dynasty.loosely_called:
            meanings.setdefault(name, set()).add(dynasty.name)
    return meanings


@cache
def dynasty_pattern() -> str:
    """A regular expression for 清, 大清 or 清代, with the name as its one group."""
    return f"[大皇]??({'|'.join(sorted(dynasty_names(), key=len, reverse=True))})(?:朝|代|國|時[代期])?"


def dynasties_called(name: str) -> list[Dynasty]:
    """Return the dynasties that a name may mean on its own: 唐 is the Tang, but 魏 is any of several."""
    exactly = [dynasty for dynasty in dynasties() if name in dynasty.names]
    return exactly or [dynasty for dynasty in dynasties() if name in dynasty.loosely_called]


@cache
def eras() -> dict[str, list[Era]]:
    """Eras by their folded name. An era that another state kept using has a second row, with more years."""
    named: dict[str, list[Era]] = {}
    for dynasty, name, first, years in _rows("eras.tsv"):
        named.setdefault(fold(name), []).append(Era(dynasty, name, int(first), int(years) if years else None))
    return named


def eras_called(name: str, dynasty_name: str | None) -> list[Era]:
    """The eras of that name in the dynasty, or else in any."""
    namesakes = eras()[name]
    if dynasty_name and (within := [era for era in namesakes if era.is_of(dynasty_name)]):
        return within
    if any(era.dynasty in _MING_ONWARDS for era in namesakes):
        # Japan's 嘉慶 of 1387 would otherwise put a warning on every Qing deed of those years.
        return [era for era in namesakes if era.dynasty != JAPAN]
    return namesakes


def _rows(file_name: str) -> Iterator[list[str]]:
    lines = Path(__file__).with_name(file_name).read_text(encoding="utf-8").splitlines()
    return (line.split("\t") for line in lines[1:])
