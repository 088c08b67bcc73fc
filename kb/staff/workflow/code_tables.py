"""Extending the open code tables. Added codes are kept in the ledger."""

import hashlib
from collections import Counter
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

from kb.catalogue import Catalogue
from kb.core.errors import ConflictError, InputError, NotFoundError
from kb.core.phrases import Phrase
from kb.core.terms import CODE, RDF, SKOS, local_name
from kb.ledger.added_codes import added_codes
from kb.ledger.batch import Batch
from kb.ledger.intake.composition import clean_text
from kb.model.profiles.codes import Code, CodeTable
from kb.model.profiles.fields import Field, Profile
from kb.model.profiles.model import Model
from kb.model.records.record import Node, Record, iri
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.reasons import CODE_ADDED
from kb.staff.workflow.rewriting import rewrite
from kb.staff.workflow.saving import writing_as
from kb.values.han import loose_key
from kb.views.index import selection
from kb.views.index.schema import short_name
from kb.views.index.selection import EVERYTHING
from kb.views.view import View

MAX_LABEL_LENGTH = 100

_ADDED = CODE["added-"]
_MAX_VALUES = 2000
_NO_SUCH = Phrase("There is no such open code table or added code.", "沒有這個可擴充的代碼表或自訂代碼。")
_BAD_LABEL = Phrase(
    f"A code needs a name of at most {MAX_LABEL_LENGTH} characters.",
    f"代碼須有名稱，最多 {MAX_LABEL_LENGTH} 個字。",
)
_BAD_PARENT = Phrase("The broader code must be one of this table.", "上層代碼必須是這個代碼表中的代碼。")
_IN_USE = Phrase(
    "Records or narrower codes use this code. Change those first.",
    "仍有紀錄或下層代碼使用這個代碼，請先修改。",
)


@dataclass(frozen=True, slots=True)
class OpenCodeTable:
    name: str
    label: Phrase
    rdf_class: str
    codes: CodeTable
    uses: tuple[tuple[Profile, Field], ...]


def list_open_code_tables(model: Model) -> dict[str, OpenCodeTable]:
    """Return, by name, the code tables of the fields that also accept free text."""
    uses: dict[str, list[tuple[Profile, Field]]] = {}
    tables: dict[str, CodeTable] = {}
    for profile in model.profiles.values():
        for *_, field in profile.walk():
            if field.codes and field.codes.rdf_class and not field.closed:
                uses.setdefault(field.codes.rdf_class, []).append((profile, field))
                tables[field.codes.rdf_class] = field.codes
    found = (
        OpenCodeTable(short_name(kind), model.label(kind) or used[0][1].name, kind, tables[kind], tuple(used))
        for kind, used in uses.items()
    )
    return {table.name: table for table in found}


def find_open_code_table(model: Model, name: str) -> OpenCodeTable:
    if table := list_open_code_tables(model).get(name):
        return table
    raise NotFoundError(_NO_SUCH)


def is_added(code: Code) -> bool:
    return code.iri.startswith(_ADDED)


def count_uncoded_values(view: View, table: OpenCodeTable) -> list[tuple[str, int]]:
    """Return the typed values that are not in the table, with record counts, most frequent first."""
    counts: Counter[str] = Counter()
    for name, path in {(profile.name, field.path) for profile, field in table.uses}:
        for each in view.index.counts(EVERYTHING.where(selection.PROFILE, name), path, _MAX_VALUES):
            if isinstance(each.value, str) and each.value not in view.model.codes:
                counts[each.value] += each.count
    return sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))


def add_code(catalogue: Catalogue, user: User, name: str, label: Phrase, broader: str = "") -> Code:
    """Add a code. In records that have its name as free text, the code replaces that text."""
    user.require(Role.ADMIN)
    zh, en = (" ".join(clean_text(each).split()) for each in (label.zh, label.en))
    label = Phrase(en or zh, zh or en)
    if not loose_key(label.zh) or max(len(zh), len(en)) > MAX_LABEL_LENGTH:
        raise InputError(_BAD_LABEL)
    view = catalogue.view(staff=True)
    with writing_as(catalogue, user, CODE_ADDED.format(label.zh)) as (batch, _):
        table = find_open_code_table(batch.model, name)
        if known := table.codes.find(label.zh) or table.codes.find(label.en):
            existing = known.label
            raise InputError(
                Phrase(f"The table has this code already: {existing.en}.", f"代碼表中已有「{existing.zh}」。")
            )
        if broader and broader not in (each.iri for each in table.codes.codes):
            raise InputError(_BAD_PARENT)
        digest = hashlib.sha256(f"{table.rdf_class} {broader} {label.zh}".encode()).hexdigest()
        code = Code(_ADDED + digest[:12], label, (), (), broader or None, (), None)
        rdf = serialize(_triples(batch.model, table, code), format=RdfFormat.N_TRIPLES) or b""
        batch.put_code(code.iri, rdf.decode())
        _replace_free_text(batch, view, table, code)
    return code


def remove_code(catalogue: Catalogue, user: User, code: str) -> None:
    """Remove an added code that nothing uses."""
    user.require(Role.ADMIN)
    views = (catalogue.view(), catalogue.view(staff=True))
    with writing_as(catalogue, user, "") as (batch, _):
        subject = CODE[local_name(code)]
        if subject not in added_codes(batch.ledger):
            raise NotFoundError(_NO_SUCH)
        using = EVERYTHING.where(selection.CODE, subject)
        is_parent = any(each.broader == subject for each in batch.model.codes.values())
        if is_parent or any(view.index.total(using) for view in views):
            raise ConflictError(_IN_USE)
        batch.put_code(subject, None)


def _replace_free_text(batch: Batch, view: View, table: OpenCodeTable, code: Code) -> None:
    meaning = CodeTable([code])
    texts = [text for text, _ in count_uncoded_values(view, table) if meaning.find(text)]
    fields = {field for _, field in table.uses}

    def coded(members: tuple[Field, ...], node: Node) -> Node:
        def value_of(field: Field, value: Node) -> Node:
            is_meant = field in fields and value.term is None and meaning.find(value.value)
            return iri(code.iri)[0] if is_meant else coded(field.fields, value)

        statements = {
            field.path: tuple(value_of(field, each) for each in node.all(field.path)) for field in members
        }
        return node.replacing(statements) if statements else node

    paths = {field.path for field in fields} if texts else ()
    refs = {entry.ref for path in paths for entry in view.index.entries(EVERYTHING.where(path, *texts))}
    profiles = batch.model.profiles
    rewrite(
        batch, sorted(refs), lambda old: Record(old.ref, coded(profiles[old.ref.profile].fields, old.root))
    )


def _triples(model: Model, table: OpenCodeTable, code: Code) -> list[Triple]:
    sibling = code.broader or next((each.iri for each in table.codes.codes), None)
    schemes = model.definitions.texts(NamedNode(sibling), SKOS.inScheme) if sibling else ()
    statements: list[tuple[str, NamedNode | Literal]] = [
        (RDF.type, NamedNode(SKOS.Concept)),
        (RDF.type, NamedNode(table.rdf_class)),
        (SKOS.prefLabel, Literal(code.label.zh, language="zh-hant")),
        (SKOS.prefLabel, Literal(code.label.en, language="en")),
        *((SKOS.inScheme, NamedNode(scheme)) for scheme in schemes),
        *((SKOS.broader, NamedNode(parent)) for parent in (code.broader,) if parent),
    ]
    return [Triple(NamedNode(code.iri), NamedNode(predicate), value) for predicate, value in statements]
