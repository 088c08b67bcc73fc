"""SHACL Core, run by the Rust validator where it is installed and by pyshacl elsewhere."""

import re
from collections.abc import Callable, Iterator
from importlib.util import find_spec

from pyoxigraph import NamedNode, RdfFormat, serialize

from kb.core.errors import ProfileError
from kb.core.phrases import Phrase
from kb.core.terms import SH, local_name
from kb.ledger.validation.results import ValidationResult
from kb.model.profiles.definitions import Definitions
from kb.model.records.rdf import LEDGER_BASE

ShaclEngine = Callable[[str], Iterator[ValidationResult]]
"""Validates a Turtle document."""

_ONE_IRI = re.compile(r"<([^<>]*)>")


def core_engine(definitions: Definitions) -> ShaclEngine:
    return rust_engine(definitions) if find_spec("shacl") else pyshacl_engine(definitions)


def rust_engine(definitions: Definitions) -> ShaclEngine:
    import shacl

    try:
        shapes = shacl.Shapes.from_turtle(_core_shapes(definitions))
    except (ValueError, RuntimeError) as error:
        raise ProfileError(f"A profile is not valid SHACL: {error}") from error

    def run(data: str) -> Iterator[ValidationResult]:
        for result in shapes.validate_turtle(data, LEDGER_BASE).results:
            shape = _iri(result.source_shape) or _iri(result.root_shape)
            yield ValidationResult(
                focus=_iri(result.focus_node) or "",
                shape=shape,
                component=result.component.removesuffix("ConstraintComponent"),
                is_violation=result.severity_iri == SH.Violation,
                path=_iri(result.path),
                value=result.value_plain,
                message=_message(definitions, shape),
            )

    return run


def pyshacl_engine(definitions: Definitions) -> ShaclEngine:
    import pyshacl
    from pyshacl.errors import ReportableRuntimeError
    from rdflib import Graph, URIRef

    shapes = Graph().parse(data=_core_shapes(definitions), format="nt")

    def run(data: str) -> Iterator[ValidationResult]:
        graph = Graph().parse(data=data, format="turtle", publicID=LEDGER_BASE)
        try:
            _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
        except ReportableRuntimeError as error:
            raise ProfileError(f"A profile is not valid SHACL: {error.message}") from error
        for result in report.objects(None, URIRef(SH.result)):
            properties = {
                local_name(str(predicate)): value for predicate, value in report.predicate_objects(result)
            }
            iris = {name: str(value) for name, value in properties.items() if isinstance(value, URIRef)}
            yield ValidationResult(
                focus=iris.get("focusNode", ""),
                shape=iris.get("sourceShape"),
                component=local_name(iris["sourceConstraintComponent"]).removesuffix("ConstraintComponent"),
                is_violation=iris["resultSeverity"] == SH.Violation,
                path=iris.get("resultPath"),
                value=str(properties["value"]) if "value" in properties else None,
                message=_message(definitions, iris.get("sourceShape")),
            )

    return run


def _core_shapes(definitions: Definitions) -> str:
    """Return the shapes as N-Triples, for a SHACL Core engine.

    It leaves out `sh:sparql` rules, which run faster as set queries, and statements that would add values.
    """
    left_out = (SH.sparql, SH["values"], SH.defaultValue)
    triples = (triple for triple in definitions.triples if triple.predicate.value not in left_out)
    return (serialize(triples, format=RdfFormat.N_TRIPLES) or b"").decode()


def _iri(written: str | None) -> str | None:
    match = _ONE_IRI.fullmatch(written or "")
    return match[1] if match else None


def _message(definitions: Definitions, shape: str | None) -> Phrase | None:
    return definitions.phrase(NamedNode(shape), SH.message) if shape else None
