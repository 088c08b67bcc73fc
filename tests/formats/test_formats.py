"""A catalogue that any release stored opens whole. The zip files never change."""

import json
from zipfile import ZipFile

import pytest

from kb.catalogue import Catalogue
from kb.ledger.database import FORMAT
from kb.model.records.identity import identity, mint_ref
from kb.model.records.record import Ref
from kb.staff.accounts.users import UserStore
from kb.staff.backups import restore
from kb.staff.images.fixity import verify
from tests.formats.freeze import FOLDER, facts
from tests.staff import PASSWORD
from tests.support import book, store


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
        return of.ledger.connection.execute("SELECT name, sql FROM sqlite_schema ORDER BY name").fetchall()

    assert tables(catalogue) == tables(frozen)
