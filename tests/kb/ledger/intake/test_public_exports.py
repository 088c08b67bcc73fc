"""A public export lacks what is hidden. Loading it back must not wipe that, or open it."""

import json
import re
import zipfile

import pytest

from kb.catalogue import Catalogue
from kb.model.records.record import Ref
from tests.loaders.writing.exporting import FORMATS, exported, stored_in
from tests.support import OPENED, load_files, store

PROFILE = """
@prefix : <https://example.org/mask#> .
@prefix common: <https://w3id.org/dianzang/shapes/common#> .
@prefix dz: <https://w3id.org/dianzang/ns#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
:Profile a sh:NodeShape, dz:Profile ; dz:profileName "mask" ; sh:targetClass :Mask ;
    dz:keyFields ( :number ) ;
    sh:property common:state, common:access, :number, :carver, :price, :use, :twin, :reading .
:number sh:path :n ; sh:name "Mask" ; sh:maxCount 1 .
:carver sh:path :c ; sh:name "Carver" ; sh:node common:Person .
:price sh:path :p ; sh:name "Cost" ; sh:maxCount 1 ; dz:staffOnly true ; sh:defaultValue "none" .
:use sh:path :u ; sh:name "Use" ; dz:publicWhen [ sh:path :n ; sh:in ( "B" ) ] .
:twin sh:path :t ; sh:name "Twin" ; sh:class :Mask .
:t a owl:SymmetricProperty .
:reading sh:path :r ; sh:name "Reading" ; dz:fields :Reading .
:Reading sh:targetClass :R ; sh:property common:access, :told, :teller, :phone .
:told sh:path :o ; sh:name "Told" ; sh:maxCount 1 .
:teller sh:path :e ; sh:name "Teller" ; sh:maxCount 1 .
:phone sh:path :h ; sh:name "Phone" ; sh:maxCount 1 ; dz:staffOnly true ; sh:defaultValue "none" .
"""
EVERY_FORMAT = (*FORMATS, "turtle", "jsonld")


def reading(told, teller, access):
    return {"Told": told, "Teller": teller, "Phone": f"SECRET {teller}", "使用限制": access}


@pytest.fixture(scope="module")
def masks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("masks")
    (folder / "profiles").mkdir()
    (folder / "profiles/mask.ttl").write_text(PROFILE, encoding="utf-8")
    readings = [reading("SECRET", "x", "限制"), reading("first", "y", "開放"), reading("second", "z", "開放")]
    hidden = {"Cost": "SECRET", "Use": "SECRET", "Twin": "SECRET、B", "Reading": readings}
    store(
        catalogue := Catalogue(folder),
        ("person", {"姓名": "和才", "狀態": "一校", "備註": "SECRET"}),
        ("mask", {"Mask": "A", "Carver": "和才", **hidden, **OPENED}),
        ("mask", {"Mask": "B", **OPENED}),
        ("mask", {"Mask": "SECRET"}),
    )
    return catalogue


def typed(catalogue, folder):
    (folder := folder / "staff").mkdir(exist_ok=True)
    return json.loads(exported(catalogue, "json", folder).read_bytes())["mask"][0] | {"#revision": ""}


def all_text(path):
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as package:
            return b"".join(map(package.read, package.namelist()))
    return b"".join(each.read_bytes() for each in (path.iterdir() if path.is_dir() else [path]))


@pytest.mark.parametrize("name", EVERY_FORMAT)
def test_a_public_export_holds_no_secret_and_changes_nothing(masks, copy_of, tmp_path, name):
    path = exported(masks, name, tmp_path, staff=False)
    assert b"first" in all_text(path)
    assert b"SECRET" not in all_text(path)
    report = load_files(copy := copy_of(masks), path, publish=True)
    assert (report.stored, report.unchanged, report.findings) == (0, 3, ())
    assert stored_in(copy) == stored_in(masks)


@pytest.mark.parametrize("name", ["csv", "json", "xml", "turtle"])
def test_an_edit_reaches_the_entry_that_the_public_saw(masks, copy_of, tmp_path, name):
    path = exported(masks, name, tmp_path, staff=False)
    file = path / "mask.csv" if path.is_dir() else path
    file.write_bytes(file.read_bytes().replace(b"first", b"mended"))
    expected = typed(masks, tmp_path)
    expected["Reading"][1]["Told"] = "mended"
    assert load_files(copy := copy_of(masks), path).stored == 1
    assert typed(copy, tmp_path) == expected


@pytest.mark.parametrize("name", ["csv", "json", "xml"])
def test_an_export_that_has_lost_its_mark_still_keeps_what_is_hidden(masks, copy_of, tmp_path, name):
    path = exported(masks, name, tmp_path, staff=False)
    for file in path.iterdir() if path.is_dir() else [path]:
        file.write_bytes(file.read_bytes().replace(b"#public", b"#memo").replace(b"first", b"mended"))
    report = load_files(copy := copy_of(masks), path)
    assert [
        (each.key, "#public" in each.message.en) for each in report.findings if each.profile == "mask"
    ] == [("A", True)]
    before, after = (
        re.sub(rb'"r\d+-\w+"', b"0", exported(each, "json", tmp_path).read_bytes()) for each in (masks, copy)
    )
    assert json.loads(after) == json.loads(before.replace(b"first", b"mended"))


@pytest.mark.parametrize(
    "table",
    [
        "Mask,Use\nA,\n",
        "Mask,Use,狀態,使用限制,Cost\nA,,二校,開放,SECRET\n",
        "Mask,Use,狀態,使用限制,Twin\nA,,二校,開放,SECRET\n",
    ],
)
def test_staff_can_clear_what_is_hidden(masks, copy_of, tmp_path, table):
    (path := tmp_path / "mask.csv").write_text(table, encoding="utf-8")
    assert load_files(copy := copy_of(masks), path).findings == ()
    assert typed(copy, tmp_path)["Use"] == []


def test_removing_what_was_shown_keeps_what_was_not(masks, copy_of, tmp_path):
    left = [{"Told": "changed", "Teller": "z", "使用限制": "開放"}]
    store(copy := copy_of(masks), ("mask", {"Mask": "A", "Twin": [], "Reading": left, "#public": True}))
    record = typed(copy, tmp_path)
    assert record["Twin"] == ["SECRET"]
    assert record["Reading"] == [reading("SECRET", "x", "限制"), reading("changed", "z", "開放")]


def test_an_old_public_export_does_not_open_a_withdrawn_record(masks, copy_of, tmp_path):
    path = exported(masks, "json", tmp_path, staff=False)
    store(copy := copy_of(masks), ("mask", {"Mask": "A", "使用限制": "限制"}))
    before = typed(copy, tmp_path)
    [finding] = load_files(copy, path).findings
    assert "stays closed" in finding.message.en
    assert not copy.view().has(Ref("mask", "A"))
    assert typed(copy, tmp_path) == before


def test_a_staff_dump_edits_hidden_entries(masks, copy_of, tmp_path):
    path = exported(masks, "turtle", tmp_path)
    path.write_bytes(path.read_bytes().replace(b"SECRET x", b"known"))
    load_files(copy := copy_of(masks), path)
    assert [each["Phone"] for each in typed(copy, tmp_path)["Reading"]] == ["known", "SECRET y", "SECRET z"]


@pytest.mark.parametrize("name", ["xlsx", "turtle"])
def test_the_public_part_of_the_sources_records_changes_nothing(clean, copy_of, tmp_path, name):
    report = load_files(copy_of(clean), exported(clean, name, tmp_path, staff=False), publish=True)
    assert (report.changed, report.rejected) == ((), 0)
    assert report.unchanged > 20
