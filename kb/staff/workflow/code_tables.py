"""Extending the code tables. Added codes are kept in the ledger."""

import hashlib
from collections import Counter
from dataclasses import dataclass

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, parse, serialize

from kb.catalogue import Catalogue
from kb.core.errors import ConflictError, InputError, NotFoundError
from kb.core.phrases import Phrase
from kb.core.terms import CODE, DZ, RDF, SKOS, local_name
from kb.ledger.added_codes import added_codes, code_history
from kb.ledger.batch import Batch
from kb.ledger.intake.composition import clean_text
from kb.ledger.ledger import Ledger
from kb.model.profiles.codes import Code, CodeTable
from kb.model.profiles.definitions import Definitions
from kb.model.profiles.fields import Field, Profile
from kb.model.profiles.model import Model
from kb.model.records.literals import free_text
from kb.model.records.record import Node, Record, iri
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.reasons import CODE_ADDED, CODE_REMOVED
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
_NO_SUCH = Phrase("There is no such code table or added code.", "沒有這個可擴充的代碼表或自訂代碼。")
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
class ExtensibleTable:
    name: str
    label: Phrase
    rdf_class: str
    codes: CodeTable
    uses: tuple[tuple[Profile, Field], ...]


def list_code_tables(model: Model) -> dict[str, ExtensibleTable]:
    """Return the code tables by name.

    A field that lists only some codes of a class has a table of its own.
    """
    tables: dict[str, ExtensibleTable] = {}
    for profile in model.profiles.values():
        for *_, field in profile.walk():
            if field.codes and field.table_name and (kind := field.codes.rdf_class or field.codes.part_of):
                name = short_name(kind) if field.codes.rdf_class else field.table_name
                own = Phrase(f"{profile.label.en}: {field.name.en}", f"{profile.label.zh}：{field.name.zh}")
                label = (model.label(kind) or field.name) if field.codes.rdf_class else own
                earlier = tables[name].uses if name in tables else ()
                tables[name] = ExtensibleTable(name, label, kind, field.codes, (*earlier, (profile, field)))
    return tables


def find_code_table(model: Model, name: str) -> ExtensibleTable:
    tables = list_code_tables(model)
    named = [
        each for each in tables.values() if name in (each.uses[0][1].table_name, each.label.zh, each.label.en)
    ]
    if table := tables.get(name) or (named[0] if len(named) == 1 else None):
        return table
    raise NotFoundError(_NO_SUCH)


def is_added(code: Code) -> bool:
    return code.iri.startswith(_ADDED)


def count_uncoded_values(view: View, table: ExtensibleTable) -> list[tuple[str, int]]:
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
        table = find_code_table(batch.model, name)
        if known := table.codes.find(label.zh) or table.codes.find(label.en):
            existing = known.label
            raise InputError(
                Phrase(f"The table has this code already: {existing.en}.", f"代碼表中已有「{existing.zh}」。")
            )
        if broader and broader not in (each.iri for each in table.codes.codes):
            raise InputError(_BAD_PARENT)
        digest = hashlib.sha256(f"{table.rdf_class} {broader} {label.zh}".encode()).hexdigest()
        of_class = batch.model.definitions.subjects(RDF.type, table.rdf_class)
        known = CodeTable(batch.model.codes[each.value] for each in of_class).find(label.zh)
        code = known or Code(_ADDED + digest[:12], label, (), (), broader or None, (), None)
        triples = [] if known else _triples(batch.model, table, code)
        if table.codes.part_of:
            node, shape = BlankNode(), table.uses[0][1].shape
            triples.append(Triple(node, NamedNode(DZ.allowedCode), NamedNode(code.iri)))
            triples.append(Triple(node, NamedNode(DZ.allowedIn), shape))
        rdf = serialize(triples, format=RdfFormat.N_TRIPLES) or b""
        batch.put_code(code.iri, added_codes(batch.ledger).get(code.iri, "") + rdf.decode())
        _replace_free_text(batch, view, table, code)
    return code


def remove_code(catalogue: Catalogue, user: User, code: str) -> None:
    """Remove an added code that nothing uses."""
    user.require(Role.ADMIN)
    views = (catalogue.view(), catalogue.view(staff=True))
    with writing_as(catalogue, user, CODE_REMOVED.format(local_name(code))) as (batch, _):
        subject = CODE[local_name(code)]
        if subject not in added_codes(batch.ledger):
            raise NotFoundError(_NO_SUCH)
        using = EVERYTHING.where(selection.CODE, subject)
        is_parent = any(each.broader == subject for each in batch.model.codes.values())
        if is_parent or any(view.index.total(using) for view in views):
            raise ConflictError(_IN_USE)
        batch.put_code(subject, None)


def without_removed_codes(node: Node, ledger: Ledger, model: Model) -> Node:
    """For an older revision: put the name of each code that has been removed in its place, as text."""
    if isinstance(node.term, NamedNode) and node.value.startswith(_ADDED) and node.value not in model.codes:
        added = "".join(each.rdf or "" for each in code_history(ledger) if each.code == node.value)
        name = Definitions([quad.triple for quad in parse(added, RdfFormat.N_TRIPLES)]).phrase(
            node.term, SKOS.prefLabel
        )
        return free_text(name.zh) if name else node
    statements = {
        predicate: tuple(without_removed_codes(value, ledger, model) for value in values)
        for predicate, values in node.statements.items()
    }
    return Node(node.term, statements) if statements else node


def _replace_free_text(batch: Batch, view: View, table: ExtensibleTable, code: Code) -> None:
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


def _triples(model: Model, table: ExtensibleTable, code: Code) -> list[Triple]:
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
