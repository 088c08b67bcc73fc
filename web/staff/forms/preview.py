"""What the public would see of a record that is not stored yet."""

from dataclasses import dataclass
from functools import cached_property

from kb.core.terms import DZ, OPEN, PROOFREAD_TWICE, RDFS
from kb.ledger.audience import Audience
from kb.ledger.batch import Batch
from kb.ledger.database import now
from kb.model.profiles.fields import Profile
from kb.model.records.labels import chain_of, chain_text
from kb.model.records.literals import free_text
from kb.model.records.record import Node, Record, Ref, iri
from kb.views.publication.derivation import with_derived_values
from kb.views.view import View
from web.core.context import STAFF_SITE, RequestContext
from web.core.text import Text
from web.widgets.description import DescriptionSection, describe
from web.widgets.translations import WORD_LISTS, Translation, translation


@dataclass(frozen=True, slots=True)
class PublicPreview:
    record: Record | None
    """As the public would see it once it is open. None if something else would still hide it."""
    is_open: bool
    names: dict[Ref, str]
    """The names of the records that it links to. Some of them are not in any view yet."""


@dataclass(frozen=True, slots=True)
class RenderedPreview:
    ref: Ref
    is_open: bool
    title: Text | None = None
    chapters: list[DescriptionSection] | None = None
    translation: Translation | None = None


def public_preview(batch: Batch, ref: Ref) -> PublicPreview:
    """Open the record in a batch that is then discarded, and apply the real publication rules."""
    batch.abandon()
    ledger, model = batch.ledger, batch.model

    def public() -> Audience:
        return Audience(ledger, model, now()[:10], staff=False)

    if (record := ledger.record(ref)) is None:
        return PublicPreview(None, False, {})
    batch.approve(ref)
    is_open = public().is_open(ref)
    batch.put(Record(ref, record.root.replacing({DZ.state: iri(PROOFREAD_TWICE), DZ.access: iri(OPEN)})))
    audience = public()
    shown = audience.record(ref)
    names = {to: chain_text(chain_of(to, model, ledger.record)) for _, to in record.root.links()}
    return PublicPreview(shown and with_derived_values(shown, audience), is_open, names)


class _PreviewContext(RequestContext):
    """Renders as for the public, but looks up links in the staff view, which has all their targets."""

    def __init__(self, context: RequestContext) -> None:
        super().__init__(context.request)
        self.is_staff = False

    @cached_property
    def view(self) -> View:
        return self.catalogue.view(staff=True)

    @property
    def _site(self) -> str:
        return STAFF_SITE


def render_preview(
    context: RequestContext, profile: Profile, ref: Ref, public: PublicPreview
) -> RenderedPreview:
    if public.record is None:
        return RenderedPreview(ref, False)
    preview_context = _PreviewContext(context)
    unseen = {to: name for to, name in public.names.items() if not preview_context.view.has(to)}
    record = Record(ref, _links_as_text(public.record.root, unseen))
    own = translation(preview_context, record) if DZ.Translation in profile.classes else None
    apart = {*WORD_LISTS, *(passage.field.path for passage in own.passages)} if own else ()
    title = Text(record.root.get(RDFS.label) or ref.key)
    return RenderedPreview(ref, public.is_open, title, describe(preview_context, record, apart), own)


def _links_as_text(node: Node, names: dict[Ref, str]) -> Node:
    """Replace the links to these records with their names as plain text."""
    if node.ref in names:
        return free_text(names[node.ref]).replacing(node.statements)
    return node.replacing(
        {p: tuple(_links_as_text(v, names) for v in values) for p, values in node.statements.items()}
    )
