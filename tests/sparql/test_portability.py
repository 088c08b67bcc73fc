import pytest

from sparql.portability import make_portable

PREFIXES = {"ex": "https://example.org/", "xsd": "http://www.w3.org/2001/XMLSchema#"}


def test_names_are_written_out_and_comments_go():
    text = """PREFIX : <https://example.org/a#>
        SELECT ?s { # FROM
        ?s :p/ex:q* "GRAPH #"@en, 1.5 FILTER(xsd:integer(?s)<=2) }"""
    assert make_portable(text, PREFIXES) == (
        'SELECT ?s { ?s <https://example.org/a#p>/<https://example.org/q>* "GRAPH #"@en, 1.5 '
        "FILTER(<http://www.w3.org/2001/XMLSchema#integer>(?s)<=2) }"
    )


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * FROM ex:g { ?s ?p ?o }",
        "SELECT * { ?s ?p ?o.GRAPH?g{ ?s ?p ?o } }",
        "SELECT * { GRAPHex:g { ?s ?p ?o } }",
        "PREFIX GRAPHex: <https://example.org/> SELECT * { GRAPH GRAPHex:g { ?s ?p ?o } }",
        "BASE <https://example.org/> ASK { <a> ?p ?o }",
        "ASK { <manuscript/MS-1> ?p ?o }",
        "ASK { FILTER (ex:function(1)) }",
        'ASK { ?o <bif:contains> "a" }',
        'PREFIX b: <bif:> ASK { ?o b:contains "a" }',
        'PREFIX b: <http://www.openlink> ASK { ?o b:sw.com "a" }',
        'ASK { ?s ?p "\\u0022" }',
        "DESCRIBE ex:a",
        "CONSTRUCT WHERE { ?s ?p ?o }",
    ],
)
def test_what_is_not_plain_stays_here(text):
    assert make_portable(text, PREFIXES) is None
