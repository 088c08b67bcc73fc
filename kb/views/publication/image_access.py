"""The terms on which an audience gets an image: how large, whether whole, and under which licence.

They come from the codes of the stored work, so they hold even where the field with the code is staff-only.
"""

from collections.abc import Iterable, Iterator

from pyoxigraph import Literal

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.media.iiif import Size, visible_size
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.profiles.model import Model
from kb.model.records.record import Node, Record, Ref, Statements, iri, text
from kb.views.publication.rights import named_rights

_RIGHTWARD = "left-to-right"


def image_access(shown: Record, audience: Audience) -> Statements:
    """Nothing, unless the audience sees that this image record has a file."""
    stored = audience.stored(shown.ref) if shown.root.all(DZ.checksum) else None
    if stored is None or (full := _pixels(stored.root)) is None:
        return {}
    model = audience.model
    records = [(model.profiles[each.ref.profile], each.root) for each in (stored, *audience.owners(stored))]
    longest_side, is_downloadable = image_limits(() if audience.is_staff else records, model)
    if longest_side == 0:
        return {}
    size = visible_size(full, longest_side)
    codes = [code for profile, root in records for code in _codes(profile.fields, root)]
    licences, directions = (
        _code_values(codes, DZ.licence, model),
        _code_values(codes, DZ.readingDirection, model),
    )
    if not licences:
        works = filter(None, (audience.record(owner.ref) for owner in audience.owners(stored)))
        licences = list(filter(None, (named_rights(each, model) for each in (shown, *works))))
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


def image_limits(records: Iterable[tuple[Profile, Node]], model: Model) -> tuple[int | None, bool]:
    """The longest side that the codes of these records allow, if any, and whether they allow a download."""
    codes = [code for profile, root in records for code in _codes(profile.fields, root)]
    # A limit that cannot be read lets nothing out.
    sides = (int(side) if side.isdecimal() else 0 for side in _code_values(codes, DZ.longestSide, model))
    answers = _code_values(codes, DZ.allowsDownload, model)
    return min(sides, default=None), all(answer in ("true", "1") for answer in answers)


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
