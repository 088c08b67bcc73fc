"""A catalogue that any release stored opens whole. The zip files never change."""

import json
import re
from zipfile import ZipFile

import pytest

from kb.catalogue import Catalogue
from kb.core.terms import DZ, OPEN
from kb.ledger.added_codes import code_history
from kb.ledger.migrations import FORMAT
from kb.model.records.identity import identity, mint_ref
from kb.model.records.record import Ref
from kb.staff.accounts.users import UserStore
from kb.staff.backups import restore
from kb.staff.images.fixity import verify
from kb.staff.workflow.code_tables import is_added, remove_code
from tests.formats.freeze import FOLDER, facts
from tests.staff import ADMIN, PASSWORD
from tests.support import book, store

pytestmark = pytest.mark.slow


def as_a_folder(file, catalogue):
    with ZipFile(file) as archive:
        archive.extractall(catalogue.path)


@pytest.mark.parametrize("bring", [as_a_folder, restore])
@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_it_opens_whole_and_takes_writes(number, bring, tmp_path, client_of):
    bring(FOLDER / f"{number}.zip", catalogue := Catalogue(tmp_path / "catalogue"))

    assert facts(catalogue) == json.loads((FOLDER / f"{number}.json").read_text("utf-8"))
    assert not [finding for finding in catalogue.validate() if finding.is_violation]
    assert catalogue.ledger.waiting() == [Ref("manuscript", "edited")]
    assert UserStore(catalogue.path).check("reviewer", PASSWORD, "127.0.0.1").name == "reviewer"
    assert (verify(catalogue).checked, verify(catalogue).findings) == (1, ())

    client, merged = client_of(catalogue), mint_ref("person", identity([["乙某"]]))
    assert "甲某" in client.get(f"/id/{merged.path}").text
    assert client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text.count('status="deleted"') == 2

    assert store(catalogue, book("new")).stored == 1
    assert catalogue.view().has(Ref("manuscript", "new"))


def test_a_change_to_the_tables_takes_a_new_format_number(catalogue, tmp_path):
    as_a_folder(FOLDER / f"{FORMAT}.zip", frozen := Catalogue(tmp_path / "frozen"))
    store(catalogue, book("MS-1"))

    def tables(of):
        rows = of.ledger.connection.execute("SELECT name, sql FROM sqlite_schema")
        return {name: re.sub("--.*", "", sql or "") for name, sql in rows}

    assert tables(catalogue) == tables(frozen)


@pytest.mark.parametrize("bring", [as_a_folder, restore])
def test_the_codes_that_format_1_kept_in_a_file_move_into_the_ledger(bring, tmp_path):
    """Commit 0f87331 stored this catalogue of one made-up book, and added its two codes."""
    bring(FOLDER / "1-added-codes.zip", catalogue := Catalogue(tmp_path / "catalogue"))

    added = {code.label.zh: code.iri for code in catalogue.model.codes.values() if is_added(code)}
    assert list(added) == ["虛構語", "未用語"]
    assert [change.code for change in code_history(catalogue.ledger)] == list(added.values())
    assert not (catalogue.path / "profiles" / "added-codes.ttl").exists()
    assert catalogue.view().record(Ref("manuscript", "MS-1")).root.get(DZ.language) == added["虛構語"]

    remove_code(catalogue, ADMIN, added["未用語"])
    assert added["未用語"] not in Catalogue(catalogue.path).view().model.codes


def test_what_somebody_else_wrote_in_the_file_of_added_codes_stays_there(tmp_path):
    as_a_folder(FOLDER / "1-added-codes.zip", catalogue := Catalogue(tmp_path / "catalogue"))
    file = catalogue.path / "profiles" / "added-codes.ttl"
    file.write_text(file.read_text("utf-8") + 'code:access-open skos:hiddenLabel "公開了" .', "utf-8")

    assert "公開了" in catalogue.model.codes[OPEN].spellings
    assert "虛構語" not in file.read_text("utf-8")
    assert sum(map(is_added, catalogue.model.codes.values())) == 2


def test_a_format_1_catalogue_keeps_its_defaults_and_its_settings(tmp_path):
    as_a_folder(FOLDER / "1.zip", catalogue := Catalogue(tmp_path / "catalogue"))
    (catalogue.path / "settings.toml").write_text('site_name = "虛構"', "utf-8")
    store(catalogue, book("new"))
    holder = catalogue.ledger.record(Ref("manuscript", "new")).root.all(DZ.repository)[0].ref
    assert catalogue.view().label(holder) == "中央研究院歷史語言研究所傅斯年圖書館"
    assert Catalogue(catalogue.path).settings.site_name == "虛構"
