import pytest

from sparql.errors import NoAcceptableFormatError
from sparql.formats import find, negotiate
from sparql.guard import Form
from web.core.negotiation import weights


@pytest.mark.parametrize(
    ("form", "accept", "name"),
    [
        (Form.SELECT, None, "json"),
        (Form.CONSTRUCT, "*/*", "turtle"),
        (Form.SELECT, "Text/CSV; charset=utf-8, */*", "csv"),
        (Form.SELECT, "text/csv;q=0.2, application/sparql-results+xml;q=0.9", "xml"),
        (Form.SELECT, "text/*, text/csv;q=0", "tsv"),
        (Form.ASK, "text/csv;q=high, application/json", "json"),
        (Form.DESCRIBE, "application/sparql-results+json, application/ld+json;q=0.5", "jsonld"),
    ],
)
def test_negotiate(form, accept, name):
    assert negotiate(form, weights(accept or "*/*")).name == name


def test_find_by_name_or_media_type():
    assert find(Form.SELECT, "TSV").media_type == "text/tab-separated-values"
    assert find(Form.CONSTRUCT, "application/n-triples").name == "ntriples"
    assert find(Form.CONSTRUCT, "json").name == "jsonld"


def test_a_refusal_lists_what_there_is():
    with pytest.raises(NoAcceptableFormatError, match="text/csv"):
        find(Form.SELECT, "turtle")
    with pytest.raises(NoAcceptableFormatError, match="text/turtle"):
        negotiate(Form.CONSTRUCT, weights("text/csv"))
