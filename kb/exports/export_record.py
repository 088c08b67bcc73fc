"""A record prepared for export: its values as text, looked up by the meaning of their fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pyoxigraph import NamedNode

from kb.core.errors import NotFoundError
from kb.core.terms import DCTERMS, DZ, RDFS
from kb.exports.record_fields import RecordFields
from kb.model.meanings import FieldChain
from kb.model.profiles.fields import Field, FieldKind
from kb.model.records.labels import chain_of, chain_text, code_or_text, name_of
from kb.model.records.record import Node, Record, Ref
from kb.values.han import loose_key
from kb.values.names import read_name
from kb.values.places import read_place
from kb.views.view import View

_PHYSICAL_UNITS = ("mm", "cm", "g")


@dataclass(frozen=True, slots=True)
class ExportValue:
    field: Field
    node: Node
    holder: Node
    """The record or group entry that holds this value."""
    text: str
    """The text as typed, but with the authority's current name."""
    name: str
    """The text without a role, a dynasty or an old name."""
    iri: str | None
    """The IRI of the linked record, code or outside address."""

    @property
    def with_unit(self) -> str:
        """The text, followed by the field's unit if the text ends in a digit."""
        return f"{self.text} {self.field.unit}" if self.field.unit and self.text[-1].isdigit() else self.text

    @property
    def caption(self) -> str:
        """The field's name after its heading, as in 尺寸-數值. The name alone may be unclear."""
        headings = [section.name.zh for section in self.field.sections if section.is_heading]
        return "-".join([*headings[-1:], self.field.name.zh])

    @property
    def captioned(self) -> str:
        return f"{self.caption}：{self.with_unit}"


@dataclass(frozen=True, slots=True)
class Measurement:
    property: str
    number: str
    unit: str


class ExportReader:
    """Reads records of one view for export. Each linked authority is read once and cached."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.authority = lru_cache(maxsize=4096)(view.record)

    def describe(self, ref: Ref) -> "ExportRecord":
        record = self.view.record(ref)
        if record is None:
            raise NotFoundError(f"There is no record {ref}.")
        return ExportRecord(self, record)

    def name(self, node: Node) -> str:
        model = self.view.model
        if node.ref is None or not model.is_authority(node.ref.profile):
            return code_or_text(node, model)
        record = self.authority(node.ref)
        return name_of(record, model) if record else ""

    def text(self, field: Field, node: Node) -> str:
        if node.ref and field.kind is FieldKind.PLACE:
            return _place(node, chain_of(node.ref, self.view.model, self.authority))
        name, written = self.name(node), node.get(DZ.asWritten)
        # Keep the text typed around the name, and replace the name with the current one.
        typed = read_name(written) if written and node.ref and field.kind is FieldKind.NAME else None
        return written.replace(typed.name, name, 1) if written and typed and typed.name in written else name


def _place(node: Node, chain: tuple[str, ...]) -> str:
    """Return the place as typed, unless it has since been renamed or moved."""
    written = node.get(DZ.asWritten)
    typed = read_place(written) if written else None
    if written is None or typed is None:
        return written or chain_text(chain)
    if all(
        loose_key(typed_name) == loose_key(current_name)
        for typed_name, current_name in zip(typed.chain[::-1], chain[::-1], strict=False)
    ):
        return written
    return f"{typed.historical_name}({chain_text(chain)})" if typed.historical_name else chain_text(chain)


class ExportRecord(RecordFields):
    def __init__(self, reader: ExportReader, record: Record) -> None:
        super().__init__(reader.view.model, record)
        self.reader = reader
        self.view = reader.view
        self.iri = self.view.iri(record.ref).value
        self.url = self.view.base_url + record.ref.path
        self.label = record.root.get(RDFS.label) or record.ref.key

    def values(self, *terms: str, without: tuple[str, ...] = ()) -> list[ExportValue]:
        return [value for chain in self.chains(terms, without) for value in self.values_at(chain)]

    def texts(self, *terms: str, without: tuple[str, ...] = ()) -> list[str]:
        return list(dict.fromkeys(value.text for value in self.values(*terms, without=without)))

    def names(self, *terms: str, without: tuple[str, ...] = ()) -> list[str]:
        return list(dict.fromkeys(value.name for value in self.values(*terms, without=without)))

    def values_at(self, chain: FieldChain) -> Iterator[ExportValue]:
        field = chain[-1]
        for holder in self.root.at(tuple(group.path for group in chain[:-1])):
            for node in holder.all(field.path):
                if text := self.words(field, node):
                    term = self.view.iri(node.ref) if node.ref else node.term
                    iri = term.value if isinstance(term, NamedNode) else None
                    yield ExportValue(field, node, holder, text, self.reader.name(node) or text, iri)

    def words(self, field: Field, node: Node) -> str:
        """Return a value as text. For an entry of a group, join the values of its fields."""
        if field.kind is not FieldKind.GROUP:
            return self.reader.text(field, node)
        members = (member for member in field.fields if member.path != DZ.access)
        return "。".join(self.words(member, value) for member in members for value in node.all(member.path))

    @property
    def titles(self) -> list[str]:
        """The titles, with the display title first."""
        return sorted(self.texts(DCTERMS.title), key=lambda title: title != self.label)

    @property
    def work_types(self) -> list[ExportValue]:
        return self.values(DZ.workType) or self.values(DCTERMS.type)

    @property
    def dates(self) -> list[ExportValue]:
        """The creation dates, or else the other dates."""
        return self.values(DCTERMS.created) or self.values(DCTERMS.issued, DCTERMS.date)

    def date_in_words(self, date: ExportValue) -> str:
        """Return a date as text. For a derived date, return the text that it was derived from."""
        sources = date.field.derived_from if date.node.is_derived else ()
        return next(filter(None, map(date.holder.get, sources)), date.text)

    @property
    def measures(self) -> list[Measurement]:
        """The lengths and weight of the object itself, not of its images."""
        found: list[Measurement] = []
        for field in self.profile.fields:
            for node in self.root.all(field.path) if field.unit in _PHYSICAL_UNITS else ():
                numbers = {axis: node.get(axis) for axis in field.axes} or {field.path: node.value}
                found += (
                    Measurement(term, number, field.unit or "")
                    for term, number in numbers.items()
                    if number and number.replace(".", "", 1).isdecimal()
                )
        return found

    def roles(self, value: ExportValue) -> list[str]:
        """Return the roles written with a name, or else the roles of its group."""
        return [self.reader.name(role) for role in value.node.all(DZ.role) or value.holder.all(DZ.role)]

    def is_a(self, value: ExportValue, rdf_class: str) -> bool:
        target = self.model.profiles.get(value.node.ref.profile) if value.node.ref else None
        return target is not None and rdf_class in target.classes
