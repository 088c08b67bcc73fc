"""One value of a field, as a reader sees it. `_text.html` shows them."""

from dataclasses import dataclass, replace
from urllib.parse import quote, urlsplit

from pyoxigraph import NamedNode

from kb.profiles.fields import Field, Kind
from kb.records.record import Node, Ref
from kb.terms import CODE, DZ, local_name
from web.pages.text import Text
from web.pages.western_dates import western_reading
from web.visit import Visit


@dataclass(frozen=True, slots=True)
class Value:
    main: Text
    notes: tuple[Text, ...] = ()
    """What the record says of it: a role, an old name, a Western date."""
    is_derived: bool = False


def code_path(iri: str) -> str:
    """A built-in code goes by its local name, and a catalogue's own by its whole IRI."""
    return "code/" + quote(iri.removeprefix(str(CODE)), safe="")


def link_to(visit: Visit, ref: Ref) -> Text:
    label = visit.view.label(ref)
    return Text(ref.key) if label is None else Text(label, visit.page(ref))


def term_text(visit: Visit, iri: str) -> Text:
    """What a code, class or property is called. A code has a page."""
    model = visit.view.model
    label = model.label(iri)
    url = visit.url(code_path(iri)) if iri in model.codes else None
    return Text(visit.say(label) if label else local_name(iri), url)


def value_of(visit: Visit, field: Field, node: Node) -> Value:
    main = _main(visit, field, node)
    notes = [*node.all(DZ.historicalName), *node.all(DZ.dynasty), *node.all(DZ.lifeDates)]
    said = [Text(note.value) for note in notes]
    said += [replace(_plain(visit, role), url=None) for role in node.all(DZ.role)]
    if (written := node.get(DZ.asWritten)) and not node.ref and written != main.text:
        said.append(Text(written))
    if field.kind is Kind.DATE and (edtf := node.get(DZ.edtf)):
        reading = western_reading(edtf, visit.language)
        if node.is_derived:
            main = Text(reading)
        elif not _same_figures(reading, main.text) and not _same_figures(edtf, main.text):
            said.append(Text(reading))
    if field.kind is Kind.POINT and field.datum != "WGS84" and (latitude := node.get(DZ.latitude)):
        said.append(Text(f"WGS84 {float(latitude):.5f}, {float(node.get(DZ.longitude) or 0):.5f}"))
    return Value(main, tuple(dict.fromkeys(said)), node.is_derived or bool(field.inferred_by))


def _main(visit: Visit, field: Field, node: Node) -> Text:
    if field.kind is Kind.ADDRESS and isinstance(node.term, NamedNode):
        # Any other scheme could run a script.
        return Text(node.value, node.value if urlsplit(node.value).scheme in ("http", "https") else None)
    if field.unit and node.value[-1:].isdigit():
        return Text(f"{node.value} {field.unit}")
    return _plain(visit, node)


def _plain(visit: Visit, node: Node) -> Text:
    if node.ref:
        return link_to(visit, node.ref)
    return term_text(visit, node.value) if isinstance(node.term, NamedNode) else Text(node.value)


def _same_figures(reading: str, written: str) -> bool:
    """Whether the reading would only repeat what is written."""

    def figures(text: str) -> list[str]:
        return [run.lstrip("0") for run in "".join(c if c in "0123456789" else " " for c in text).split()]

    return figures(reading) == figures(written)
