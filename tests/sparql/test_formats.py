import pytest

from sparql.errors import NoAcceptableFormatError
from sparql.formats import find, negotiate
from sparql.guard import QueryForm
from web.core.negotiation import parse_accept_weights


@pytest.mark.parametrize(
    ("form", "accept", "name"),
    [
        (QueryForm.SELECT, None, "json"),
        (QueryForm.CONSTRUCT, "*/*", "turtle"),
        (QueryForm.SELECT, "Text/CSV; charset=utf-8, */*", "csv"),
        (QueryForm.SELECT, "text/csv;q=0.2, application/sparql-results+xml;q=0.9", "xml"),
        (QueryForm.SELECT, "text/*, text/csv;q=0", "tsv"),
        (QueryForm.ASK, "text/csv;q=high, application/json", "json"),
        (QueryForm.DESCRIBE, "application/sparql-results+json, application/ld+json;q=0.5", "jsonld"),
    ],
)
def test_negotiate(form, accept, name):
    assert negotiate(form, parse_accept_weights(accept or "*/*")).name == name


def test_find_by_name_or_media_type():
    assert find(QueryForm.SELECT, "TSV").media_type == "text/tab-separated-values"
    assert find(QueryForm.CONSTRUCT, "application/n-triples").name == "ntriples"
    assert find(QueryForm.CONSTRUCT, "json").name == "jsonld"


def test_a_refusal_lists_what_there_is():
    with pytest.raises(NoAcceptableFormatError, match="text/csv"):
        find(QueryForm.SELECT, "turtle")
    with pytest.raises(NoAcceptableFormatError, match="text/turtle"):
        negotiate(QueryForm.CONSTRUCT, parse_accept_weights("text/csv"))
