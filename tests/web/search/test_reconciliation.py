import json
from urllib.parse import quote

import pytest
from jsonschema import Draft7Validator
from referencing import Registry
from referencing.jsonschema import DRAFT7

from tests.support import OPENED, store


@pytest.fixture
def client(search_catalogue, client_of):
    return client_of(search_catalogue)


@pytest.fixture
def ask(client):
    def candidates(query, **more):
        response = client.post("/reconcile", data={"queries": json.dumps({"q0": {"query": query, **more}})})
        assert response.headers["access-control-allow-origin"] == "*"
        return response.json()["q0"]["result"]

    return candidates


def test_answers_follow_the_published_schemas(client, shared):
    folder = shared / "standards" / "reconciliation"
    schemas = {path.stem: json.loads(path.read_bytes()) for path in folder.glob("*.json")}
    registry = Registry().with_resource(schemas["type"]["$id"], DRAFT7.create_resource(schemas["type"]))
    batch = {"a": {"query": "王明", "type": "person", "limit": 1}, "b": {"query": "無"}}
    Draft7Validator(schemas["reconciliation-query-batch"]).validate(batch)
    for address, schema in {
        "/reconcile": "manifest",
        f"/reconcile?queries={json.dumps(batch)}": "reconciliation-result-batch",
        "/reconcile/suggest/entity?prefix=王": "suggest-entities-response",
        "/reconcile/suggest/type?prefix=pers": "suggest-types-response",
        "/reconcile/suggest/property?prefix=birth": "suggest-properties-response",
    }.items():
        answer = client.get(address).json()
        Draft7Validator(schemas[schema], registry=registry).validate(answer)
        assert answer.get("result") or answer.get("defaultTypes") or answer["a"]["result"]


@pytest.mark.parametrize(
    ("query", "name", "is_match"),
    [
        ("岸里社地契", "岸裡社地契", True),
        ("W-9", "Café à Montréal", True),
        ("blake, william", "Blake, William", True),
        ("布雷克", "Blake, William", True),
        ("台中市神冈区", "神岡區", True),
        ("William Blake", "Blake, William", True),
        ("Montréal à Café", "Café à Montréal", False),
        ("Blake, Wiliam", "Blake, William", False),
        ("岸裡社田契", "岸裡社地契", False),
        ("Dongba jing", "東巴經", False),
        ('-"岸裡社 (', "岸裡社地契", False),
    ],
)
def test_the_best_candidate(ask, query, name, is_match):
    best = ask(query)[0]
    assert (best["name"], best["match"]) == (name, is_match)


def test_namesakes_are_never_an_automatic_match(ask):
    assert [(each["score"], each["match"]) for each in ask("王明", limit=1)] == [(100, False)]
    first, second = ask("王明", type="person", properties=[{"pid": "birthDate", "v": 1757}])
    assert (first["id"], first["match"], second["match"]) == ("person/p2", False, False)
    assert first["score"] > second["score"]
    assert first["description"] != second["description"]


def test_an_inverted_name_is_a_namesake_too(search_catalogue, copy_of, client_of):
    catalogue = copy_of(search_catalogue)
    store(catalogue, ("person", {"識別碼": "p4", "姓名": "William Blake", **OPENED}))
    answer = client_of(catalogue).get('/reconcile?queries={"q": {"query": "William Blake"}}').json()
    assert [(each["score"], each["match"]) for each in answer["q"]["result"]] == [(100, False)] * 2


def test_types_and_properties_narrow(ask):
    assert ask("岸裡社地契", type="person") == []
    assert not ask("岸裡社地契", properties=[{"pid": "日期", "v": "1999"}])[0]["match"]
    place = {"id": ask("神岡區", type="place")[0]["id"]}
    assert [each["id"] for each in ask("", properties=[{"pid": "creationPlace", "v": place}])] == ["work/W-1"]


def test_an_awkward_id_has_a_page_and_a_preview_whether_or_not_the_client_escapes_it(client, ask):
    manifest, entity = client.get("/reconcile").json(), ask("重慶銀行")[0]["id"]
    assert client.get(manifest["identifierSpace"] + entity).status_code == 200
    for service in ("view", "preview"):
        for written in (entity, quote(entity, safe="")):
            response = client.get(manifest[service]["url"].replace("{{id}}", written))
            assert "重慶銀行" in response.text
            assert ("frame-ancestors" in response.headers["content-security-policy"]) == (service == "view")


@pytest.mark.parametrize(
    "queries",
    [
        "",
        "[]",
        "[" * 5000,
        '{"q": {"query": 5}}',
        '{"q": {"query": "\\ud800"}}',
        '{"q": {"query": "a", "limit": 1e999}}',
        '{"q": {"query": "a", "properties": [{"pid": "nothing", "v": 1}]}}',
        json.dumps({str(n): {"query": "a"} for n in range(101)}),
    ],
    ids=range(8),
)
def test_a_bad_batch_is_refused_with_a_reason(client, queries):
    response = client.post("/reconcile", data={"queries": queries})
    assert (response.status_code, response.json()["status"]) == (400, "error")


def test_a_huge_body_is_refused(client):
    assert client.post("/reconcile", data={"queries": "a" * 1_000_001}).status_code == 413
