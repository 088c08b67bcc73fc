import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, Store

from sparql.binding import bind, run
from sparql.errors import MalformedQueryError, ParameterError

PREFIXES = {"": "x:"}
A, B = NamedNode("x:a"), NamedNode("x:b")


@pytest.fixture(scope="module")
def store():
    store = Store()
    store.update("PREFIX : <x:> INSERT DATA { :a :in :b . :b :in :c . :d :in :c }")
    return store


def rows(store, text, **bindings):
    return sorted(" ".join(term.value for term in row) for row in run(store, text, bindings, PREFIXES))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?o { ?p :in ?o }", ["x:b"]),
        ("SELECT ?p ?o { $p :in ?o } ORDER BY ?p DESC(?p)", ["x:a x:b"]),
        ("SELECT (COUNT(*) AS ?n) { ?p :in+ ?o }", ["2"]),
        ("SELECT ?p (COUNT(?p) AS ?n) { ?p :in+ ?o } GROUP BY ?p", ["x:a 2"]),
        ("SELECT ?o { { SELECT ?o { ?p :in ?o } } }", ["x:b"]),
        ("SELECT ?p ?o { { SELECT DISTINCT ?p ?o { ?p :in ?o } } }", ["x:a x:b"]),
        ("SELECT ?o { ?s :in ?o FILTER(BOUND(?p) && ?s=?p) FILTER BOUND(?p) }", ["x:b"]),
        ("SELECT ?s { ?s :in ?o FILTER EXISTS { ?p :in ?s } }", ["x:b"]),
        ("SELECT ?pp ?t { ?p :in ?pp BIND('?p' AS ?t) } # ?p", ["x:b ?p"]),
    ],
)
def test_a_value_holds_throughout_the_query(store, text, expected):
    assert rows(store, text, p=A) == expected


def test_construct_describe_and_ask(store):
    for text in ("CONSTRUCT WHERE { ?p :in ?o }", "DESCRIBE ?p"):
        assert [(each.subject, each.object) for each in run(store, text, {"p": A}, PREFIXES)] == [(A, B)]
    assert not run(store, "ASK { ?s :in ?p }", {"p": A}, PREFIXES)


def test_integers_page_and_compare(store):
    paged = "SELECT ?s { ?s :in ?o } ORDER BY ?s LIMIT?n OFFSET ?n"
    assert rows(store, paged, n=Literal(1)) == ["x:b"]
    assert run(store, "ASK { FILTER(-3<?n&&0>?n) }", {"n": Literal(-2)})


@pytest.mark.parametrize("pattern", ["VALUES ?s { ?some } ?s :in ?o", "?s :in ?o FILTER(?s IN (?some))"])
def test_several_terms(store, pattern):
    assert rows(store, f"SELECT ?o {{ {pattern} }}", some=[A, B]) == ["x:b", "x:c"]
    assert rows(store, f"SELECT ?o {{ {pattern} }}", some=[]) == []


@given(st.text() | st.text("\"'\\u02#}\n"))
def test_any_text_stays_text(store, text):
    assert rows(store, "SELECT ?x { BIND(?t AS ?x) }", t=Literal(text)) == [text]


def test_what_cannot_be_bound(store):
    with pytest.raises(TypeError):
        bind("ASK { ?s ?p ?o }", {"s": "<x:a>"})
    with pytest.raises(ParameterError, match="no variable"):
        bind("ASK { ?s ?p ?o }", {"typo": A})
    with pytest.raises(ParameterError, match="assigns"):
        bind("ASK { BIND(1 AS ?s) }", {"s": A})
    with pytest.raises(MalformedQueryError):
        run(store, "ASK { ?s ?p ?o }", {"p": Literal("no predicate")})
