import json
import socket

import pytest
import rdflib

from kb.core.errors import InputError

TURTLE = """
@prefix : <https://example.org/jar#> . @prefix dz: <https://w3id.org/dianzang/ns#> .
<https://museum.example/id/jar/J%201> a :Jar ; :n "J 1" ; :t "青花" ;
    :r [ a :R ; dz:position 2 ; dz:role "洗" ], [ a :R ; dz:position 1 ; dz:role "補" ] .
"""


@pytest.mark.parametrize(
    ("name", "syntax"), [("a.ttl", "turtle"), ("a.nt", "nt"), ("a.jsonld", "json-ld"), ("a.rdf", "xml")]
)
def test_every_syntax_gives_the_record_and_leaves_other_fields_alone(read_file, name, syntax):
    found = read_file(rdflib.Graph().parse(data=TURTLE).serialize(format=syntax), name)
    repairs = [{"修復者": [], "工作": ["補"]}, {"修復者": [], "工作": ["洗"]}]
    assert found.records == [{"罐號": ["J 1"], "罐名": ["青花"], "修復": repairs}]
    assert not found.findings


def test_a_property_that_is_no_field_is_reported(read_file):
    [finding] = read_file(TURTLE.replace(":t ", ":colour "), "a.ttl").findings
    assert "https://example.org/jar#colour" in finding.message.en


def test_a_remote_context_is_not_fetched(read_file):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        document = {"@context": f"http://127.0.0.1:{server.getsockname()[1]}/c", "@id": "http://a.example/"}
        with pytest.raises(InputError, match="never fetched"):
            read_file(json.dumps(document), "a.jsonld")
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<a:a> <a:b> <a:c> .", "no records"),
        ("<a:a> <a:b>\n oops .", "line 2"),
        ("<a:a> <a:b> " + "<<( <a:a> <a:b> " * 20_000 + "1" + ")>>" * 20_000 + ".", "64 levels"),
        (TURTLE.replace('"青花"', "[ :t " * 5000 + "1" + "]" * 5000), "nest over"),
    ],
    ids=["foreign", "syntax", "quoted", "parts"],
)
def test_what_cannot_be_read_is_refused(read_file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_file(text, "a.ttl")
