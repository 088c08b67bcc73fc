"""Translations, with each word's sound over its gloss. `_translation.html` shows one."""

from dataclasses import dataclass

from kb.profiles.fields import Field, Kind
from kb.records.record import Node, Record, Ref
from kb.search.concordance import Tier
from kb.terms import DZ
from web.pages.paging import Pager, offset_of, pager
from web.pages.queries import refs_from
from web.pages.text import Text
from web.pages.values import Value, value_of
from web.visit import Visit

_PER_PAGE = 8

#: What a Translation shows of its record, apart from its prose.
WORD_LISTS = (DZ.interlinear, DZ.glyph)


@dataclass(frozen=True, slots=True)
class Word:
    sound: str
    gloss: Text
    url: str | None
    """Of its gloss in the concordance."""


@dataclass(frozen=True, slots=True)
class Glyph:
    image: Value | None
    explanation: Text


@dataclass(frozen=True, slots=True)
class Passage:
    field: Field
    name: str
    text: Text


@dataclass(frozen=True, slots=True)
class Translation:
    ref: Ref
    url: str
    credits: tuple[Value, ...]
    words: tuple[Word, ...]
    passages: tuple[Passage, ...]
    glyphs: tuple[Glyph, ...]
    is_restricted: bool


@dataclass(frozen=True, slots=True)
class Translations:
    shown: tuple[Translation, ...]
    pager: Pager


def translations_of(visit: Visit, book: Ref, number: int) -> Translations | None:
    refs = refs_from(visit, "translations", {"book": visit.view.iri(book)})
    paging = pager(visit, number, len(refs), _PER_PAGE, "#translations", "leaves")
    records = map(visit.view.record, refs[offset_of(number, _PER_PAGE) :][:_PER_PAGE])
    return Translations(tuple(translation(visit, r) for r in records if r), paging) if refs else None


def translation(visit: Visit, record: Record) -> Translation:
    root, profile = record.root, visit.view.model.profiles[record.ref.profile]
    credited = [f for f in profile.fields if f.path != DZ.belongsTo and (f.brief or f.path == DZ.image)]
    return Translation(
        ref=record.ref,
        url=visit.page(record.ref),
        credits=tuple(value_of(visit, field, node) for field in credited for node in root.all(field.path)),
        words=tuple(_word(visit, node) for node in root.all(DZ.interlinear)),
        passages=tuple(
            Passage(field, visit.say(field.name), Text(node.value))
            for field in profile.fields
            if field.kind is Kind.TEXT and field.path != DZ.id and not (field.brief or field.staff_only)
            for node in root.all(field.path)
        ),
        glyphs=tuple(_glyph(visit, profile.by_path.get(DZ.glyph), node) for node in root.all(DZ.glyph)),
        is_restricted=visit.is_restricted(record.ref),
    )


def _word(visit: Visit, node: Node) -> Word:
    gloss = node.get(DZ.gloss) or ""
    url = visit.url("concordance", q=gloss, tier=Tier.GLOSS) if gloss else None
    return Word(node.get(DZ.sound) or "", Text(gloss), url)


def _glyph(visit: Visit, group: Field | None, node: Node) -> Glyph:
    field, images = group.by_path.get(DZ.glyphImage) if group else None, node.all(DZ.glyphImage)
    image = value_of(visit, field, images[0]) if field and images else None
    return Glyph(image, Text(node.get(DZ.explanation) or ""))
