"""The values in a form: read from a request, or made for a new record or a copy.

A control is named after its field's property, with no position. A browser sends controls in page order, and
hidden markers show where each entry of a group begins and ends. So moving an entry renames nothing.
"""

from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import NamedNode

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.ledger.intake.file_facts import FILE_FACTS
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.profiles.model import Model
from kb.model.records.cells import split
from kb.model.records.rdf import prefixed_name
from kb.model.records.record import Node
from kb.model.records.rows import Cells, Entries, as_entries, entries_of
from kb.model.records.transcription import as_typed

GROUP, ENTRY, END = "_group", "_entry", "_end"
SINGLE_VALUE_SUFFIX = "!"
"""The suffix of the name of a control whose text is one value, even if it contains separators."""

ADMINISTRATIVE_FIELDS = (DZ.id, DZ.state, DZ.access)

_FILE_NAMES = frozenset((DZ.imageFileName, DZ.fullTextFile, DZ.cover))
_OUT_OF_DATE = Phrase(
    "This form no longer fits its profile. Copy what you typed, and reload the page.",
    "著錄規範已經更動，這份表單不再適用。請先複製已輸入的內容，再重新載入頁面。",
)


def base_control_name(field: Field) -> str:
    return prefixed_name(field.path)


def control_name(field: Field, value: str) -> str:
    return base_control_name(field) + (
        SINGLE_VALUE_SUFFIX if value and split(field, value) != (value,) else ""
    )


def field_at(profile: Profile, address: str) -> Field | None:
    """Find a field by its address: the control names of its groups and itself, joined by spaces."""
    return next(
        (chain[-1] for chain in profile.walk() if " ".join(map(base_control_name, chain)) == address), None
    )


def read_draft(profile: Profile, sent: Iterable[tuple[str, str]]) -> Cells:
    return _read(profile.fields, iter(sent))


def _read(fields: Sequence[Field], sent: Iterator[tuple[str, str]]) -> Cells:
    named = {base_control_name(field): field for field in fields}
    values: dict[Field, list[str]] = {}
    entries: dict[Field, list[Cells]] = {}
    for name, text in sent:
        is_mark = name in (GROUP, ENTRY)
        if name == END:
            break
        if name.startswith("_") and not is_mark:
            continue
        field = named.get(text if is_mark else name.removesuffix(SINGLE_VALUE_SUFFIX))
        if field is None or is_mark != (field.kind is FieldKind.GROUP):
            raise InputError(_OUT_OF_DATE)
        if is_mark:
            entries.setdefault(field, []).extend([_read(field.fields, sent)] if name == ENTRY else [])
        else:
            text = text.replace("\r\n", "\n").strip()
            values.setdefault(field, []).extend(
                [text] if text and name.endswith(SINGLE_VALUE_SUFFIX) else split(field, text)
            )
    return {
        **{field: tuple(texts) for field, texts in values.items()},
        **{field: as_entries(each) for field, each in entries.items()},
    }


def default_of(field: Field, model: Model) -> str:
    """Return the field's default as a cataloguer would type it, or an empty string."""
    if isinstance(field.default, NamedNode):
        return as_typed(field, Node(field.default), model, lambda _: None)
    return field.default.value if field.default else ""


def blank_draft(profile: Profile, model: Model) -> Cells:
    """A new record's form, with its defaults filled in."""
    fields = (field for field in profile.fields if field.default and not field.default_with)
    return {field: (default_of(field, model),) for field in fields}


def copy_draft(profile: Profile, cells: Cells, model: Model, *, has_file: bool) -> Cells:
    """Copy a record's values, except its key, files, file metadata, unique values, state and access."""

    def names_file(field: Field) -> bool:
        """For a group: whether its entries describe files."""
        paths = (field.path, *model.super_properties(field.path))
        return not _FILE_NAMES.isdisjoint(paths) or any(map(names_file, field.fields))

    def stripped(cells: Cells) -> Cells:
        return {
            field: as_entries(map(stripped, entries_of(cells, field))) if isinstance(cell, Entries) else cell
            for field, cell in cells.items()
            if not (
                field.check_duplicates or field in profile.key_fields or field.path in ADMINISTRATIVE_FIELDS
            )
            and not names_file(field)
            and not (has_file and field.path in FILE_FACTS)
        }

    return {**blank_draft(profile, model), **stripped(cells)}
