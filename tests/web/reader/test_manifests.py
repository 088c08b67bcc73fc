import json

import jsonschema
import pytest

from kb.exports.images import manifests
from tests.scans import add, scan
from tests.support import OPENED, book, image, store


@pytest.fixture(scope="module")
def schema(shared):
    return jsonschema.Draft7Validator(
        json.loads((shared / "standards/iiif/iiif_3_0.json").read_text("utf-8"))
    )


def manifest(client, path):
    return client.get(f"/iiif/{path}/manifest.json").json()


def painted(canvas):
    body = canvas["items"][0]["items"][0]["body"]
    return [each["label"]["none"][0] for each in body.get("items", [body])]


def annotations(canvas):
    return [each["body"]["value"] for page in canvas.get("annotations", ()) for each in page["items"]]


def test_every_collection_and_manifest_is_valid(client, schema):
    waiting, kinds = ["/iiif/", "/iiif/image/n-slip.png/manifest.json"], []
    while waiting:
        document = client.get(waiting.pop()).json()
        schema.validate(document)
        kinds.append(document["type"])
        waiting += [each["id"] for each in document["items"] if document["type"] == "Collection"]
    assert kinds.count("Manifest") == 9


def test_pages_stand_in_order_with_their_versions_and_attachments(client):
    canvases = manifest(client, "manuscript/N-1")["items"]
    expected = [
        ["n-one.png"],
        ["n-two.png", "n-two-grey.png"],
        ["n-slip.png"],
        ["n-ten.png"],
        ["n-draft.png"],
    ]
    assert list(map(painted, canvases)) == expected


def test_open_translations_annotate_their_page(client):
    first, second, *_ = manifest(client, "manuscript/N-1")["items"]
    assert annotations(first) == ["全書的舊譯"]
    assert sorted(annotations(second)) == ["天地之間", "天與地\n\nmɯ˧ 天 | ndʑɚ˨˩"]


def test_a_title_is_not_taken_for_html(client):
    assert manifest(client, "manuscript/N-1")["label"] == {"none": [" <b>試作經</b>"]}


@pytest.mark.parametrize(
    ("path", "direction"),
    [
        ("rare-book/R-1", "right-to-left"),
        ("manuscript/MS-102", "left-to-right"),
        pytest.param("manuscript/N-1", "left-to-right", id="Han and Dongba script"),
        pytest.param("rare-book/R-3", "left-to-right", id="thread-bound Manchu"),
    ],
)
def test_reading_direction(client, path, direction):
    assert manifest(client, path)["viewingDirection"] == direction


def test_a_deeds_licence_goes_with_its_image(library, copy_of, client_of, schema, tmp_path):
    add(catalogue := copy_of(library), scan(tmp_path / "A2_P005_024.jpg"))
    client = client_of(catalogue)
    schema.validate(found := manifest(client, "deed/A2_P005_024"))
    assert found["rights"].startswith("http://creativecommons.org/licenses/by-nc-nd/")
    assert client.get("/iiif/image/A2_P005_024.jpg/info.json").json()["rights"] == found["rights"]


def test_a_large_collection_comes_in_parts(client, schema, monkeypatch):
    whole = client.get("/iiif/manuscript/").json()["items"]
    monkeypatch.setattr(manifests, "MANIFESTS_IN_A_COLLECTION", 3)
    schema.validate(divided := client.get("/iiif/manuscript/").json())
    parts = [client.get(each["id"]).json()["items"] for each in divided["items"]]
    assert parts == [whole[:3], whole[3:]]
    for path in ("manuscript/?part=3", "manuscript/?part=0", "person/", "none/"):
        assert client.get(f"/iiif/{path}").status_code == 404


def test_the_cover_is_the_one_named_else_the_first_page(library, copy_of, client_of):
    client = client_of(catalogue := copy_of(library))
    for named, shown in (("", "n-one.png"), ("n-ten.png", "n-ten.png"), ("n-closed.png", "n-one.png")):
        store(catalogue, book("N-1", 影像檔名=named))
        thumbnail = f"/iiif/image/{shown}/full/400,160/0/default.jpg"
        assert f'<img src="{thumbnail}"' in client.get("/manuscript/").text
        assert manifest(client, "manuscript/N-1")["thumbnail"][0]["id"].endswith(thumbnail)


@pytest.mark.parametrize("name", ["dacatalog", "edm", "linked-art"])
def test_exports_point_to_the_images(client, name):
    assert "http://localhost:8000/iiif/image/NX0102CT001000.tif/full/" in (
        client.get(f"/manuscript/MS-102?format={name}").text
    )


def test_nothing_closed_is_named(client):
    for path in ("iiif/manuscript/N-1/manifest.json", "read/manuscript/N-1?page=n-two.png", "manuscript/N-1"):
        text = client.get(f"/{path}").text
        assert "n-two.png" in text
        assert [word for word in ("n-closed", "n-unshown", "祕密譯文", "譯者丙") if word in text] == []
    assert "MS-182" not in client.get("/iiif/manuscript/").text


def test_a_book_whose_only_file_is_a_glyph_has_a_manifest(catalogue, client_of, tmp_path):
    cells = {"文書登錄號": "G", "原件類別": "標題", "分字讀音與解釋[1]-影像檔名": "sign.png", **OPENED}
    store(catalogue, book("G"), image("sign.png", "G"), ("translation", cells))
    add(catalogue, scan(tmp_path / "sign.png"))
    client = client_of(catalogue)
    (listed,) = client.get("/iiif/manuscript/").json()["items"]
    assert [painted(canvas) for canvas in client.get(listed["id"]).json()["items"]] == [["sign.png"]]
    assert client.get("/read/manuscript/G?page=sign.png").status_code == 200
