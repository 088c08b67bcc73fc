"""A map of some points. `_map.html` shows it, and lists them where scripts do not run."""

from collections.abc import Iterable
from dataclasses import dataclass

from kb.core.terms import DZ
from kb.model.records.record import Node
from web.core.context import RequestContext
from web.core.text import Text


@dataclass(frozen=True, slots=True)
class Marker:
    label: Text
    latitude: float
    longitude: float
    is_derived: bool = False
    """Whether the point was found by name. Its sources must then be credited."""
    count: int | None = None
    is_main: bool = False
    counts_inside: bool = False
    """Whether its count includes the places inside it."""


@dataclass(frozen=True, slots=True)
class Map:
    markers: tuple[Marker, ...]
    tile_url: str | None
    tile_credit: str | None

    @property
    def has_derived_points(self) -> bool:
        return any(marker.is_derived for marker in self.markers)


def map_of(context: RequestContext, markers: Iterable[Marker]) -> Map | None:
    settings, shown = context.catalogue.settings, tuple(markers)
    return Map(shown, settings.tile_url, settings.tile_credit) if shown else None


def marker_at(point: Node, label: Text, count: int | None = None, *, is_main: bool = False) -> Marker | None:
    """Make a marker from a point field's value. Return None if its coordinates could not be read."""
    latitude, longitude = point.get(DZ.latitude), point.get(DZ.longitude)
    if latitude is None or longitude is None:
        return None
    return Marker(label, float(latitude), float(longitude), point.is_derived, count, is_main)
