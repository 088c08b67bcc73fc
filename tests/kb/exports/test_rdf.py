import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse
from rdflib import Graph

from kb.core.terms import DZ, PREFIXES, RDF, RDFS, XSD
from kb.exports.formats import RDF_DUMPS, RECORD_FORMATS, SYNTAXES
from kb.exports.rdf.documents import to_ntriples_lines
from kb.model.periods import period_triples
from kb.model.records.record import Ref
from tests.support import book, store

PARSERS = {"turtle": "turtle", "jsonld": "json-ld", "ntriples": "nt", "rdfxml": "xml"}


def dumped(view, name, profile=None):
    return b"".join(RDF_DUMPS[name].stream(view, profile))


def parsed(data, name):
    return {quad.triple for quad in parse(data, RdfFormat.from_media_type(RDF_DUMPS[name].media_type))}


def test_rdflib_reads_one_graph_from_all_four(examples, copy_of):
    store(catalogue := copy_of(examples), book("MS 12/甲#3", 館藏題名='"𠀀" \\ <&>\u2028]]>'))
    view = catalogue.view(staff=True)
    graphs = [set(Graph().parse(data=dumped(view, name), format=parser)) for name, parser in PARSERS.items()]
    assert all(graph == graphs[0] for graph in graphs)
    assert '"𠀀" \\ <&>\u2028]]>' in {str(value) for _, _, value in graphs[0]}


def test_a_dump_has_every_statement_of_every_record(examples):
    view = examples.view()
    records = {quad.triple for quad in view.store if view.ref(quad.subject.value)}
    periods = {each for t in records for each in period_triples().get(t.object.value, ())}
    wanted = records | periods | {*view.model.code_triples, *view.model.credit_triples}
    assert periods
    assert list(parsed(dumped(view, "turtle"), "turtle") ^ wanted)[:5] == []


def test_the_bytes_are_the_same_after_a_rebuild(examples, copy_of):
    (catalogue := copy_of(examples)).rebuild()
    assert all(dumped(catalogue.view(), name) == dumped(examples.view(), name) for name in RDF_DUMPS)


def test_a_collection_comes_with_the_authorities_that_it_names(examples):
    view = examples.view()
    triples = parsed(dumped(view, "ntriples", "deed"), "ntriples")
    labels = {t.object.value for t in triples if t.predicate.value == RDFS.label and view.ref(t.subject)}
    assert {"黃弓", "竹山鎮", "南投縣"} <= labels
    assert labels.isdisjoint({"芮逸夫", "破地獄經"})


def test_json_ld_is_readable_and_needs_no_network(examples):
    document = json.loads(RECORD_FORMATS["jsonld"].render(examples.view(), Ref("manuscript", "MS-102")))
    assert document["@context"]["@vocab"] == str(DZ)
    assert (document["@graph"][0]["label"], document["@graph"][0]["key"]) == ("破地獄經", "MS-102")


texts = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"], include_characters="\n\r\t"), max_size=8)
iris = st.sampled_from(
    [
        DZ.title,
        DZ.label,
        DZ.dc,
        DZ["a."],
        DZ["題名"],
        RDF.type,
        RDFS.label,
        "dc:x",
        "http://e.org/a?b&c",
        "urn:x:y",
    ]
).map(NamedNode)
typed = st.sampled_from(
    [("-7", XSD.integer), ("007", XSD.integer), ("1.50", XSD.decimal), ("true", XSD.boolean)]
)
values = st.one_of(
    iris,
    texts.map(Literal),
    texts.map(lambda text: Literal(text, language="zh-hant")),
    typed.map(lambda pair: Literal(pair[0], datatype=NamedNode(pair[1]))),
)
properties = iris.filter(lambda iri: iri.value != "dc:x")
statements = st.builds(Triple, iris, properties, values).filter(
    lambda t: (t.predicate.value, str(t.object)) != (RDF.type, "<dc:x>")
)


@pytest.mark.parametrize("name", SYNTAXES)
@given(triples=st.sets(statements, max_size=6))
def test_any_statements_come_back(name, triples):
    assert parsed(b"".join(SYNTAXES[name](PREFIXES).document([to_ntriples_lines(triples)])), name) == triples
