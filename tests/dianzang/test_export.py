import gzip
import zipfile

import pytest

import dianzang
from kb.exports.files import FileNames, open_atomically
from kb.model.records.record import Ref
from tests.exchange import dc_verdict, found


def test_dublin_core_is_as_the_sources_print_it(clean, command, shared, tmp_path):
    done = command("export", "dc", "--kb", clean.path)
    assert (done.returncode, done.stderr) == (0, "warning: manuscript/MS-052 is left out: it has no title.\n")
    (path := tmp_path / "dc.xml").write_text(done.stdout, encoding="utf-8")
    assert dc_verdict(shared, path) == "8 of 8 records match"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["turtel"], "Did you mean turtle?"),
        (["dc", "--profile", "person"], "has no Dublin Core form"),
        (["xlsx", "-o", "all.csv"], "End its name in .xlsx"),
        (["csv", "--profile", "deed", "-o", "deeds.xlsx"], "not a workbook"),
        (["json", "-o", "all.zip"], "not a zip"),
        (["turtle", "-o", "no/such/folder.ttl"], "cannot be written"),
    ],
)
def test_a_wrong_request_gets_advice_and_no_output(examples, quick_command, arguments, advice):
    done = quick_command("export", *arguments, "--kb", examples.path)
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr


def test_the_path_picks_the_form(examples, tmp_path):
    catalogue, names = dianzang.open(examples.path), ["manuscript_BY-002.xml", "manuscript_MS-102.xml"]
    for path in ("folder", "files.zip", "one.xml", "one.xml.gz"):
        [omission] = catalogue.export("dacatalog", tmp_path / path, profile="manuscript")
        assert (omission.ref.key, omission.missing) == ("MS-052", ("title",))
    assert sorted(path.name for path in (tmp_path / "folder").iterdir()) == names
    assert zipfile.ZipFile(tmp_path / "files.zip").namelist() == names
    document = (tmp_path / "one.xml").read_bytes()
    assert found(document, "//DigiArchiveID/text()") == ["BY-002", "MS-102"]
    assert gzip.decompress((tmp_path / "one.xml.gz").read_bytes()) == document
    with pytest.raises(dianzang.DianzangError, match="is in use"):
        catalogue.export("dacatalog", tmp_path / "folder")


@pytest.mark.parametrize("name", ["turtle", "dc", "csv", "json", "xml"])
def test_a_name_that_ends_in_gz_is_compressed(examples, tmp_path, name):
    for path in ("deeds.out", "deeds.gz"):
        dianzang.open(examples.path).export(name, tmp_path / path, profile="deed")
    assert "黃弓".encode() in (plain := (tmp_path / "deeds.out").read_bytes())
    assert gzip.decompress((tmp_path / "deeds.gz").read_bytes()) == plain


def test_an_export_of_nothing_says_so(examples, quick_command):
    done = quick_command("export", "dc", "--profile", "work", "--kb", examples.path)
    assert done.returncode == 0
    assert "no records to export. --staff" in done.stderr


def test_what_is_restricted_needs_staff(examples, tmp_path):
    for staff in (False, True):
        dianzang.open(examples.path).export("turtle", tmp_path / "all.ttl", staff=staff)
        assert (b"MS-182" in (tmp_path / "all.ttl").read_bytes()) == staff


def test_a_failed_export_leaves_the_last_one(tmp_path):
    def interrupted():
        yield b"half"
        raise KeyboardInterrupt

    (path := tmp_path / "all.ttl").write_bytes(b"whole")
    with pytest.raises(KeyboardInterrupt), open_atomically(path) as file:
        file.writelines(interrupted())
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"whole"]


def test_file_names_are_safe_and_distinct():
    names = FileNames()
    given = [names.of(Ref("work", key)) for key in ("a", "A", "../a", "..\\a", "長" * 200, "長" * 199)]
    assert len({name.casefold() for name in given}) == 6
    assert all(set(name).isdisjoint("/\\") and len(name.encode()) < 240 for name in given)
