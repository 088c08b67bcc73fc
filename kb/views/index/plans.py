"""How each field of a profile is indexed. Computed once and cached, because every record needs it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from kb.core.terms import DCTERMS, DZ
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.profiles.model import Model
from kb.views.index.schema import short_name

_NAMING = frozenset(
    (
        DZ.title,
        DCTERMS.title,
        DZ.name,
        DZ.otherName,
        DZ.accessionNumber,
        DZ.otherIdentifier,
        DCTERMS.identifier,
    )
)
_ALWAYS_COUNTED = (FieldKind.CODE, FieldKind.LINK, FieldKind.NAME, FieldKind.PLACE)
_COUNTED_IF_ASKED = (FieldKind.TEXT, FieldKind.INTEGER, FieldKind.DECIMAL)
_ALWAYS_SEARCHED = (FieldKind.TEXT, FieldKind.NAME, FieldKind.PLACE, FieldKind.DATE)


@dataclass(frozen=True, slots=True)
class IndexPlan:
    field: Field
    name: str
    """The short name of the field's property in the index."""
    facets: tuple[str, ...]
    """The short names of the facets that its values count under."""
    is_searched: bool
    leads_to_owner: bool
    """Whether its text also finds the record that this one belongs to."""
    is_title: bool
    """True for a title or an identifier."""
    is_name: bool
    """True for a title, or the name of a linked record or code. Pinyin search finds these."""
    is_creation_date: bool
    is_position: bool
    members: dict[str, IndexPlan]


def properties_of(field: Field, model: Model) -> tuple[str, ...]:
    """Return every property under which a view states the field's values."""
    own = (field.path, *field.record_properties)
    return tuple(dict.fromkeys(each for one in own for each in (one, *model.super_properties(one))))


def facets_of(field: Field, model: Model) -> tuple[str, ...]:
    is_asked = field.kind in _COUNTED_IF_ASKED and (field.facet or field.statistic)
    if not (is_asked or field.kind in _ALWAYS_COUNTED):
        return ()
    return tuple(p for p in properties_of(field, model) if p == field.path or p.startswith(str(DZ)))


def exact_facet(*paths: str) -> str:
    """Name the facet of one statistic field by its paths, because other fields may share its property."""
    return " ".join(("exactly", *paths))


@lru_cache(maxsize=256)
def index_plans_of(profile: Profile, model: Model) -> dict[str, IndexPlan]:
    """Return the plan of each field, keyed by property."""
    naming = {field for fields in (profile.key_fields, *profile.label_fields) for field in fields}

    def plan(field: Field, *above: str) -> IndexPlan:
        needs_exact_facet = field.statistic or (not above and field.path in (DZ.state, DZ.access))
        exact = [exact_facet(*above, field.path)] if needs_exact_facet else []
        properties = properties_of(field, model)
        is_searched = field.searchable or field.facet or field.kind in _ALWAYS_SEARCHED
        is_title = field.kind is FieldKind.TEXT and (field in naming or not _NAMING.isdisjoint(properties))
        return IndexPlan(
            field,
            short_name(field.path),
            facets=tuple(map(short_name, (*facets_of(field, model), *exact))),
            is_searched=is_searched and field.path != DZ.id,
            leads_to_owner=(field.searchable or field.prose) and field.path != DZ.belongsTo,
            is_title=is_title,
            is_name=is_title or field.kind in _ALWAYS_COUNTED,
            is_creation_date=field.kind is FieldKind.DATE and DCTERMS.created in properties,
            is_position=field.kind is FieldKind.POINT and DZ.coordinates in properties,
            members={member.path: plan(member, *above, field.path) for member in field.fields},
        )

    return {field.path: plan(field) for field in profile.fields}
