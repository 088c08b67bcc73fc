"""The terms on which an audience gets an image: how large, whether whole, and under which licence.

They come from the codes of the stored work, so they hold even where the field with the code is staff-only.
"""

from collections.abc import Iterator

from pyoxigraph import Literal

from kb.images.iiif import Size, visible_size
from kb.profiles.fields import Field, Kind
from kb.profiles.model import Model
from kb.publication.audience import Audience
from kb.records.record import Node, Record, Ref, Statements, iri, text
from kb.terms import DZ

_RIGHTWARD = "left-to-right"


def serving_terms(shown: Record, audience: Audience) -> Statements:
    """Nothing, unless the audience sees that this image record has a file."""
    stored = audience.stored(shown.ref) if shown.root.all(DZ.checksum) else None
    if stored is None or (full := _pixels(stored.root)) is None:
        return {}
    model = audience.model
    codes = [
        code
        for record in (stored, *audience.owners(stored))
        for code in _codes(model.profiles[record.ref.profile].fields, record.root)
    ]
    limiting = [] if audience.is_staff else codes
    # A limit that cannot be read lets nothing out.
    caps = [int(side) if side.isdecimal() else 0 for side in _said(limiting, DZ.longestSide, model)]
    if 0 in caps:
        return {}
    size = visible_size(full, min(caps, default=None))
    is_downloadable = all(answer in ("true", "1") for answer in _said(limiting, DZ.allowsDownload, model))
    licences, directions = _said(codes, DZ.licence, model), _said(codes, DZ.readingDirection, model)
    return {
        DZ.servedWidth: (Node(Literal(size.width)),),
        DZ.servedHeight: (Node(Literal(size.height)),),
        DZ.downloadable: (Node(Literal(is_downloadable)),),
        DZ.servedLicence: iri(licences[0]) if licences else (),
        # Any sign of left to right decides: a Dongba book with Chinese notes, a thread-bound Manchu book.
        DZ.pageDirection: text(_RIGHTWARD if _RIGHTWARD in directions else directions[0])
        if directions
        else (),
    }


def _pixels(root: Node) -> Size | None:
    sides = [side.value for axis in (DZ.width, DZ.height) for side in root.at((DZ.pixelSize, axis))]
    return Size(*map(int, sides)) if len(sides) == 2 and all(map(str.isdecimal, sides)) else None


def _codes(fields: tuple[Field, ...], node: Node) -> Iterator[Node]:
    """In the order of the form."""
    for field in fields:
        for value in node.all(field.path):
            if field.kind is Kind.CODE:
                yield value
            yield from _codes(field.fields, value)


def _said(codes: list[Node], predicate: str, model: Model) -> list[str]:
    terms = (code.term for code in codes if code.term is not None and not isinstance(code.term, Ref))
    return [said for term in terms for said in model.definitions.texts(term, predicate)]
