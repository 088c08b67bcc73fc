"""Keep a catalogue of today's format, for every later release to open: `python -m tests.formats.freeze`.

Run it once, when the format's number goes up. It holds the examples, and some made-up records with a past.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from dianzang.demo import EXAMPLES
from kb.catalogue import Catalogue
from kb.core.default_settings import use_source_defaults
from kb.core.phrases import Phrase
from kb.ledger.migrations import FORMAT
from kb.model.records.rdf import statements
from kb.staff.backups import back_up
from kb.staff.workflow.authorities import merge
from kb.staff.workflow.code_tables import add_code
from kb.staff.workflow.history import delete
from tests.scans import add, scan
from tests.staff import ADMIN, CATALOGUER, REVIEWER, account, called, typed
from tests.support import OPENED, book, image, load_files, store

FOLDER = Path(__file__).parent


def facts(catalogue):
    """For each record: whether it is public, its revisions' authors, and how many statements it has."""
    ledger, public = catalogue.ledger, catalogue.view()
    return {
        str(ref): [
            public.label(ref),
            [revision.who for revision in ledger.history(ref)],
            len(statements(ledger.record(ref))),
        ]
        for ref in ledger.refs()
    }


def fill(catalogue):
    use_source_defaults(catalogue.path)
    subprocess.run(
        [sys.executable, "-m", "dianzang", "profile", "new", "jar", "--kb", catalogue.path], check=True
    )
    load_files(catalogue, *EXAMPLES.glob("*.csv"), *EXAMPLES.glob("*.json"), publish=True)
    books = [
        book(key, 文書詮釋資料_詮釋者=name, 文書詮釋資料_使用限制="開放")
        for key, name in (("edited", "甲某"), ("merged", "乙某"))
    ]
    jar = "jar", {"藏品編號": "J-1", "品名": "虛構的罐子", **OPENED}
    store(catalogue, *books, book("withdrawn"), book("deleted"), image("page.png", "edited"), jar)
    add(catalogue, scan(catalogue.path.with_name("page.png")))
    typed(catalogue, REVIEWER, book("withdrawn", 使用限制="限制"))
    merge(catalogue, REVIEWER, called(catalogue, "person", "乙某"), called(catalogue, "person", "甲某"))
    gone = called(catalogue, "manuscript", "書 deleted")
    delete(catalogue, REVIEWER, gone, based_on=catalogue.ledger.status(gone).head)
    typed(catalogue, CATALOGUER, ("manuscript", {"文書登錄號": "edited", "館藏題名": "等候審核"}))
    add_code(catalogue, ADMIN, "Language", Phrase("Made-up language", "虛構語"))
    account(catalogue, "reviewer")


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        fill(catalogue := Catalogue(Path(name, "catalogue")))
        back_up(catalogue, FOLDER / f"{FORMAT}.zip")
        lines = (
            f"{json.dumps(ref)}: {json.dumps(said, ensure_ascii=False)}"
            for ref, said in facts(catalogue).items()
        )
        (FOLDER / f"{FORMAT}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
