"""A book's translations as plain values, for the reader, manifests and CLDF."""

from dataclasses import dataclass

from pyoxigraph import NamedNode

from kb.core.terms import DZ
from kb.exports.images.page_sequence import EARLY_TRANSLATION, dependents_of
from kb.model.records.record import Record, Ref
from kb.views.view import View

_IMAGE, _KIND = NamedNode(DZ.image), NamedNode(DZ.originalKind)


@dataclass(frozen=True, slots=True)
class TranslationLocation:
    """The position of a translation in its book."""

    ref: Ref
    image: Ref | None
    kind: str | None

    @property
    def is_of_whole_book(self) -> bool:
        return self.kind == EARLY_TRANSLATION


@dataclass(frozen=True, slots=True)
class TranslationText:
    translators: tuple[str, ...]
    words: tuple[tuple[str, str], ...]
    """Sound and gloss."""
    free: tuple[str, ...]
    """The free translation, then any other wording of it."""
    notes: tuple[str, ...]


def is_translation(view: View, ref: Ref) -> bool:
    return ref.profile in view.model.profiles and DZ.Translation in view.model.profiles[ref.profile].classes


def translations_in(view: View, book: Ref) -> list[TranslationLocation]:
    def first(ref: Ref, predicate: NamedNode) -> str | None:
        values = (quad.object for quad in view.store.quads_for_pattern(view.iri(ref), predicate, None))
        return next((value.value for value in values if isinstance(value, NamedNode)), None)

    refs = [ref for ref in dependents_of(view, book) if is_translation(view, ref)]
    refs.sort(key=lambda ref: (view.label(ref) or "", ref))
    return [TranslationLocation(ref, view.ref(first(ref, _IMAGE) or ""), first(ref, _KIND)) for ref in refs]


def read_translation(view: View, record: Record) -> TranslationText:
    root = record.root

    def texts(*predicates: str) -> tuple[str, ...]:
        values = (value for predicate in predicates for value in root.all(predicate))
        return tuple((value.ref and view.label(value.ref)) or value.value for value in values)

    return TranslationText(
        translators=texts(DZ.translator),
        words=tuple(
            (word.get(DZ.sound) or "", word.get(DZ.gloss) or "") for word in root.all(DZ.interlinear)
        ),
        free=texts(DZ.chineseRendering, DZ.translatorsRendering, DZ.earlyTitle, DZ.earlyText),
        notes=texts(DZ.renderingComment, DZ.translationNote),
    )
