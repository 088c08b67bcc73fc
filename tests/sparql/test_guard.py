from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Store

from sparql.errors import (
    MalformedQueryError,
    QueryError,
    QueryTooDeepError,
    QueryTooLongError,
    RefusedQueryError,
)
from sparql.guard import QueryForm, check
from sparql.limits import QueryLimits

LIMITS = QueryLimits()
# No name under port: is an IRI, so Oxigraph reads `port:X` as `port:` and then X.
PROLOGUE = "PREFIX : <URL> PREFIX port: <http://127.0.0.1:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
CALLS = [
    "SERVICE <URL> {}",
    "sErViCe silent <URL> {}",
    "SERVICESILENT<URL>{}",
    "SERVICE:x{}",
    "SERVICESILENT:#\n{}",
    "SERVICE#\n<URL>{}",
    "#\rSERVICE<URL>{}",
    "OPTIONAL{?a ?b 1SERVICE<URL>{}}",
    "OPTIONAL{?a ?b 1.e3SERVICE<URL>{}}",
    "OPTIONAL{?a ?b trueSERVICE<URL>{}}",
    "OPTIONAL{?a ?b true.SERVICE:x{}}",
    "OPTIONAL{?a ?b ?c.SERVICE<URL>{}}",
    "OPTIONAL{?a ?b :.SERVICE<URL>{}}",
    "OPTIONAL{?a ?b :c.d.SERVICE<URL>{}}",
    "OPTIONAL{?a ?b :c\\# SERVICE<URL>{}}",
    "OPTIONAL{?a ?b :c\\' SERVICE<URL>{}}#'",
    "OPTIONAL{?a ?b port:SERVICE <URL> {}}",
    "OPTIONAL{?a ?b port:SERVICE SILENT :x {}}",
    "OPTIONAL{?a ?b port:SERVICE:x {}}",
    "OPTIONAL{?a ?b port:FILTER(1<2)SERVICE:#>\n{}}",
    "OPTIONAL{?a ?b (1 <x:#>) SERVICE<URL>{}}",
    "OPTIONAL{?a ?b ('''a') SERVICE<URL>{}} #\\q'''",
    "VALUES (?a ?b) {(1 <x:'>)} SERVICE<URL>{} #'",
    "FILTER(1<2)SERVICE:#>\n{}",
    "FILTER(true||1<'>') SERVICE<URL>{} #'",
    "FILTERxsd:boolean(1<2)SERVICE:#>\n{}",
    "FILTER xsd:boolean(1<2)SERVICE:#>\n{}",
    "BIND(<<(:a :b <x:#>)>> AS ?t) SERVICE<URL>{}",
    "{SELECT(COUNT(DISTINCT<x:#>)AS?n){}} SERVICE<URL>{}",
    "{SELECT(1<'>'AS?n){}} SERVICE<URL>{} #'",
]


@pytest.mark.parametrize("pattern", CALLS)
def test_a_spelling_that_makes_oxigraph_call_out_is_stopped(pattern, listener):
    query = f"{PROLOGUE} SELECT * {{ {pattern}\n}}".replace("URL", listener.url)
    store = Store()
    store.update(
        """INSERT DATA { <x:a> <x:b> 1, 1e3, true, (1 <x:#>), ("" "a"), <http://127.0.0.1:>,
        <URL>, <URLc.d>, <URLc#>, <URLc'> }""".replace("URL", listener.url)
    )
    with suppress(OSError, RuntimeError):
        list(store.query(query))
    assert listener.calls
    with pytest.raises((RefusedQueryError, MalformedQueryError)):
        check(query, LIMITS)


PIECES = st.sampled_from(
    [
        *["?a ?b ", "?c", "1", "1.", "true", ".", " ", "\n", "#", "'", ":", ":c", "port:", "_:b", "'a'@en"],
        *["FILTER(1<2)", "FILTER(1<'>')", "FILTER(1<2#>\n)", "BIND(1<2AS?z)", "(1<x:#>)", "(1<x:'>)"],
    ]
)


@settings(max_examples=1500)
@given(st.lists(PIECES, max_size=5), st.sampled_from(["<x:a>", ":a", "?g", ":#>\n"]), st.booleans())
def test_wherever_oxigraph_finds_a_keyword_so_does_the_guard(before, target, ends_in_quote):
    def query(keyword):
        pattern = f"{''.join(before)}{keyword}{target}{{}}" + "#'" * ends_in_quote
        return f"{PROLOGUE} ASK {{ {pattern}\n}}".replace("URL", "x:")

    def parses(keyword):
        try:
            Store().query(query(keyword))
        except SyntaxError:
            return False
        return True

    # GRAPH has the grammar of SERVICE, and calls nobody.
    if parses("GRAPH") and not parses("GRAPX"):
        with pytest.raises(QueryError):
            check(query("SERVICE"), LIMITS)


@pytest.mark.parametrize(
    "pattern",
    [
        "?service ?p 'SERVICE <x:a> {}' # SERVICE",
        '?s ?p """a "" \n SERVICE \\u0022"""',
        "?s <http://example.org/service#x> (1 <http://example.org/service>)",
        "?s a :DataService ; service:p :service . ?s :service ?o OPTIONAL {}",
        "GRAPH service:g { ?s :delete :insert }",
        "VALUES (?a ?b) { (<x:a#b> <x:service>) }",
        "FILTER((?a<5)&&(?service>3)) FILTER(?a IN (<x:a#b>, <x:service>))",
        "?s ?p 'x'@service . _:service ?p <<?a ?b <x:service>>>",
    ],
)
def test_the_word_is_allowed_where_it_is_no_keyword(pattern):
    query = f"PREFIX : <x:> PREFIX service: <x:> ASK {{ {pattern}\n}}"
    Store().query(query)  # raises if the case is not valid SPARQL
    assert check(query, LIMITS) is QueryForm.ASK


@pytest.mark.parametrize(
    ("query", "form"),
    [
        ("# ASK\nselect*{}", QueryForm.SELECT),
        ("PREFIX select: <x:> BASE <x:> CONSTRUCT WHERE {}", QueryForm.CONSTRUCT),
        ("VERSION '1.2' PREFIXdrop:<x:>ASKWHERE{}", QueryForm.ASK),
        ("PREFIX : <x:> DESCRIBE:a", QueryForm.DESCRIBE),
    ],
)
def test_form(query, form):
    assert check(query, LIMITS) is form


@pytest.mark.parametrize(
    "update",
    ["INSERT DATA {}", "PREFIX a: <x:> deleteWHERE{}", "LOAD<x:a>", "CLEAR ALL", "WITH <x:> DELETE {}"],
)
def test_updates_are_refused(update):
    with pytest.raises(RefusedQueryError, match="read-only"):
        check(update, LIMITS)


@pytest.mark.parametrize(
    "query", ["", "# only", "hello", "ASK { \\u0053ERVICE <x:a> {} }", "ASK { ?a ?b 'c }", "ASK { '\ud800' }"]
)
def test_malformed(query):
    with pytest.raises(MalformedQueryError):
        check(query, LIMITS)


def test_length_is_counted_in_bytes():
    assert check("ASK {} #" + "a" * 1000, QueryLimits(query_kb=1)) is QueryForm.ASK
    with pytest.raises(QueryTooLongError, match=r"1 KB.*query_kb"):
        check("ASK {} #" + "經" * 400, QueryLimits(query_kb=1))


@pytest.mark.parametrize(
    "brackets", ["(" * 10_000, "{" * 10_000, "[?p" * 10_000, "<< " * 10_000, "(]" * 10_000]
)
def test_deep_nesting(brackets):
    with pytest.raises(QueryTooDeepError, match="nesting"):
        check("ASK {" + brackets, LIMITS)


def test_brackets_that_close_or_are_quoted_do_not_count():
    assert check("ASK {" + "FILTER(1<2)FILTER(3>'((')" * 500 + "}", LIMITS) is QueryForm.ASK
