import json

import pytest

from kb.catalogue import Catalogue
from kb.model.records.record import Ref
from tests.staff import called
from tests.support import book, image, store

BOOK = "/staff/api/records/manuscript/MS-1"
ANY = {"If-Match": "*"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("api"))
    makers = [{"詮釋者": name, "使用限制": "開放"} for name in ("黃弓", "黄弓")]
    store(catalogue, book("MS-1", 文書詮釋資料=makers), image("1.tif", "MS-1"))
    return catalogue


@pytest.fixture
def site(original, copy_of):
    return copy_of(original)


def test_every_example_is_put_back_as_it_was_read_with_no_new_revision(examples, copy_of, staff_client):
    site = copy_of(examples)
    client = staff_client(site, "cataloguer")
    for profile in client.get("/staff/api/profiles").json():
        for each in client.get(f"/staff/api/records/{profile}").json()["results"][:4]:
            read = client.get(url := f"/staff/api/records/{Ref(profile, each['key']).path}")
            put = client.put(url, json=read.json(), headers={"If-Match": read.headers["etag"]})
            assert (put.status_code, put.headers.get("etag")) == (200, read.headers["etag"]), put.text
    assert len(client.get("/staff/api/changes").json()) == 1


def test_putting_back_what_was_read_restricts_nothing_on_purpose(site, staff_client):
    client, url = staff_client(site, "cataloguer"), "/staff/api/records/manuscript"
    made, ref = client.post(url, json={"fields": {"文書登錄號": "MS-2"}}).json(), Ref("manuscript", "MS-2")
    client.put(f"{url}/MS-2", json=made, headers=ANY)
    assert not site.ledger.status(ref).withheld
    client.patch(f"{url}/MS-2", json={"fields": {"使用限制": "限制"}}, headers=ANY)
    assert site.ledger.status(ref).withheld


def test_of_two_edits_to_one_version_the_second_is_refused(site, staff_client):
    client, edit = staff_client(site, "reviewer"), {"fields": {"館藏題名": "甲"}}
    tag = client.get(BOOK).headers["etag"]
    assert client.get(BOOK, headers={"If-None-Match": tag}).status_code == 304
    assert client.patch(BOOK, json=edit).status_code == 428
    assert client.patch(BOOK, json=edit, headers={"If-Match": tag}).json()["label"] == "甲"
    assert (
        client.patch(BOOK, json={"fields": {"館藏題名": "乙"}}, headers={"If-Match": tag}).status_code == 412
    )
    assert client.get(BOOK, headers={"If-None-Match": tag}).json()["label"] == "甲"


def test_put_clears_what_it_leaves_out_but_keeps_the_record_open(site, staff_client):
    put = staff_client(site, "reviewer").put(BOOK, json={"fields": {"館藏題名": "甲"}}, headers=ANY).json()
    assert (put["fields"]["文書詮釋資料"], put["public"]) == ([], True)


def test_a_record_is_created_proofread_and_opened_by_the_right_roles(site, staff_client):
    cataloguer, reviewer = staff_client(site, "cataloguer"), staff_client(site, "reviewer")
    _, fields = book(key := "MS 12/甲#3")
    assert cataloguer.post("/staff/api/records/manuscript", json={"fields": fields}).status_code == 422
    assert cataloguer.post("/staff/api/loads/manuscript", json={"records": [fields]}).status_code == 422
    assert (
        cataloguer.post("/staff/api/loads/manuscript", json={"records": [], "publish": True}).status_code
        == 403
    )
    created = cataloguer.post("/staff/api/records/manuscript", json={"fields": {"文書登錄號": key}})
    assert created.status_code == 201
    for queue, action in (("first", "advance"), ("second", "advance"), ("ready", "open")):
        listed = reviewer.get(f"/staff/api/queues/{queue}").json()
        asked = {"action": action, "records": listed["results"], "seen": listed["as_of"]}
        assert reviewer.post("/staff/api/reviews", json=asked).json()["refused"] == []
    url = created.headers["location"]
    edited = cataloguer.patch(url, json={"fields": {"館藏題名": "甲"}}, headers=ANY).json()
    assert (edited["public"], edited["waiting"], site.view().label(Ref("manuscript", key))) == (
        True,
        True,
        key,
    )


def test_deleting_restoring_and_undoing(site, staff_client):
    client, leaf = staff_client(site, "reviewer"), "image/1.tif"
    refused = client.delete(BOOK, headers=ANY)
    assert (refused.status_code, refused.json()["findings"][0]["key"]) == (409, "1.tif")
    assert client.delete(f"/staff/api/records/{leaf}", headers=ANY).status_code == 204
    assert client.get(f"/staff/api/records/{leaf}").status_code == 404
    deletion, first = client.get(f"/staff/api/history/{leaf}").json()["results"]
    assert (deletion["deleted"], deletion["who"]) == (True, "reviewer")
    restored = client.post(f"/staff/api/restore/{leaf}", json={"revision": first["revision"]}).json()
    assert client.get("/staff/api/changes").json()[0]["number"] == restored["change"]
    assert client.post(f"/staff/api/changes/{restored['change']}/undo").json()["done"][0]["key"] == "1.tif"
    assert site.ledger.deleted() == [Ref("image", "1.tif")]


def test_a_merged_record_redirects_for_staff_and_for_the_public(site, staff_client):
    client = staff_client(site, "reviewer")
    kept, gone = called(site, "person", "黃弓"), called(site, "person", "黄弓")
    assert client.get("/staff/api/duplicates/person").json()["total"] == 1
    assert client.post("/staff/api/merge/person", json={"duplicate": gone.key, "into": kept.key}).is_success
    for prefix in ("/staff/api/records/", "/id/", "/"):
        moved = client.get(prefix + gone.path, follow_redirects=False)
        assert (moved.status_code, moved.headers["location"]) == (301, prefix + kept.path)


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ('{"fields": {"館藏提名字": "甲"}}', 422),
        ('{"fields": {"館藏題名": {"a": [1]}}}', 422),
        ('{"fields": {"文書登錄號": "MS-2"}}', 400),
        ('{"fields": {"文書登錄號": null}}', 400),
        ('{"fields": {"\\ud800": "x"}}', 400),
        ('{"fields": {"裝訂": "\\ud800"}}', 400),
        ('{"fields": []}', 400),
        ("{", 400),
        pytest.param('{"fields": {"a": ' + "[" * 50_000 + "]" * 50_000 + "}}", 400, id="deep"),
    ],
)
def test_bad_input_gets_an_error_and_stores_nothing(original, staff_client, body, status):
    headers = {**ANY, "Content-Type": "application/json"}
    response = staff_client(original, "reviewer").patch(BOOK, content=body, headers=headers)
    assert (response.status_code, bool(response.json()["error"]), original.ledger.head()[0]) == (
        status,
        True,
        1,
    )


def test_every_read_that_openapi_describes_answers(original, staff_client):
    client = staff_client(original, "reader")
    paths = client.get("/staff/api/openapi.json").json()["paths"]
    assert {"get", "put", "patch", "delete"} == set(paths["/staff/api/records/{profile}/{key}"])
    for path in (path for path, operations in paths.items() if "get" in operations):
        profile = "person" if "duplicates" in path else "manuscript"
        assert client.get(path.format(profile=profile, key="MS-1", queue="open", number=1)).is_success, path
        assert paths[path]["get"]["security"] == [{"token": []}]


@pytest.mark.parametrize("odd", ["\ud800", "\x00", "'\" <b>"], ids=ascii)
def test_odd_text_in_any_request_is_answered(site, staff_client, odd):
    client, record = staff_client(site, "admin"), {"profile": "manuscript", "key": odd}
    bodies = {
        "reviews": {"action": "withdraw", "records": [record], "seen": 10**30, "comment": odd},
        "merge/person": {"duplicate": odd, "into": "x"},
        "keep-apart/person": {"one": odd, "other": "x"},
        "split/person": {"key": odd, "records": [record], "name": odd},
        "codes/Language": {"zh": "x", "broader": odd},
        "comments/manuscript/MS-1": {"text": odd},
        "loads/manuscript": {"records": [{"文書登錄號": odd, odd: odd}], "why": odd},
    }
    for path, body in bodies.items():
        headers = {"Content-Type": "application/json"}
        assert client.post(f"/staff/api/{path}", content=json.dumps(body), headers=headers).status_code < 500


def test_a_merge_is_refused_if_a_record_has_changed_since_it_was_compared(catalogue, staff_client):
    store(catalogue, *(("person", {"識別碼": key, "姓名": key}) for key in "甲乙"))
    client, seen = staff_client(catalogue, "reviewer"), catalogue.ledger.status(Ref("person", "甲")).head
    store(catalogue, ("person", {"識別碼": "甲", "生年": "1900"}))
    asked = {"duplicate": "甲", "into": "乙", "duplicate_revision": seen}
    assert client.post("/staff/api/merge/person", json=asked).status_code == 412
