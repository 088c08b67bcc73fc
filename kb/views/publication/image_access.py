"""The terms on which an audience gets an image: how large, whether whole, and under which licence.

They come from the codes of the stored work, so they hold even where the field with the code is staff-only.
"""

from collections.abc import Iterator

from pyoxigraph import Literal

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.media.iiif import Size, visible_size
from kb.model.profiles.fields import Field, FieldKind
from kb.model.profiles.model import Model
from kb.model.records.record import Node, Record, Ref, Statements, iri, text

_RIGHTWARD = "left-to-right"


def image_access(shown: Record, audience: Audience) -> Statements:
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
    caps = [int(side) if side.isdecimal() else 0 for side in _code_values(limiting, DZ.longestSide, model)]
    if 0 in caps:
        return {}
    size = visible_size(full, min(caps, default=None))
    is_downloadable = all(
        answer in ("true", "1") for answer in _code_values(limiting, DZ.allowsDownload, model)
    )
    licences, directions = (
        _code_values(codes, DZ.licence, model),
        _code_values(codes, DZ.readingDirection, model),
    )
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
            if field.kind is FieldKind.CODE:
                yield value
            yield from _codes(field.fields, value)


def _code_values(codes: list[Node], predicate: str, model: Model) -> list[str]:
    terms = (code.term for code in codes if code.term is not None and not isinstance(code.term, Ref))
    return [said for term in terms for said in model.definitions.texts(term, predicate)]
