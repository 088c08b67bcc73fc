import io
import os
import re
import time
from dataclasses import replace
from urllib.parse import unquote

import openpyxl
import pytest

from kb.catalogue import Catalogue
from kb.model.records.record import Ref
from tests.support import book, labels, store
from web.staff.importing.jobs import ImportJob, ImportStep

pytestmark = pytest.mark.slow

SHEET = "文書登錄號,館藏題名,裝訂\nMS-1,新題名,\nMS-8,<b>=1+1</b>,\n"


@pytest.fixture(scope="module")
def one_book(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("one"))
    store(catalogue, book("MS-1"))
    return catalogue


@pytest.fixture
def kb(one_book, copy_of):
    return copy_of(one_book)


def settled(client, url):
    deadline = time.monotonic() + 60
    while client.get(f"{url}/progress").json()["is_running"]:
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return client.get(url).text


def send(client, content=SHEET, name="書目.csv", **data):
    content = content.encode() if isinstance(content, str) else content
    url = client.post("/staff/import", files={"file": (name, content)}, data=data).url.path
    return url, settled(client, url)


def act(client, url, action):
    client.post(url, data={"action": action})
    return settled(client, url)


def test_it_shows_the_changes_and_stores_them_once_confirmed_by_any_worker(kb, staff_client):
    head = kb.ledger.head()
    url, page = send(staff_client(kb, "reviewer"), SHEET.encode("big5"))
    assert all(text in page for text in ("書 MS-1", "新題名", "&lt;b&gt;=1+1", "Confirm the import"))
    assert kb.ledger.head() == head
    other_worker = staff_client(Catalogue(kb.path), "reviewer")
    assert "Records stored: 2" in act(other_worker, url, "store")
    assert f"/staff/changes/{head[0] + 1}" in act(other_worker, url, "store")
    assert labels(kb.view(staff=True), "manuscript") == ["<b>=1+1</b>", "新題名"]
    revision = kb.ledger.history(Ref("manuscript", "MS-8"))[0]
    assert (revision.who, revision.why, kb.ledger.head()[0]) == ("reviewer", "書目.csv", head[0] + 1)


def test_findings_name_their_rows_and_the_valid_rows_can_go_alone(kb, staff_client):
    client = staff_client(kb, "reviewer")
    url, page = send(client, SHEET + "MS-9,壞的,膠裝\nMS-8,重複,\n")
    assert all(text in page for text in ("Row 4", "膠裝", "書目.csv, row 3", "only the valid rows (2)"))
    assert str(kb.path) not in page
    marked = openpyxl.load_workbook(io.BytesIO(client.get(f"{url}/findings.xlsx").content))
    assert marked.worksheets[0]["C4"].value == "膠裝"
    assert marked.worksheets[0]["C4"].comment
    act(client, url, "store")
    assert [ref.key for ref in kb.ledger.refs("manuscript")] == ["MS-1", "MS-8"]


def test_a_cataloguers_import_opens_and_advances_nothing(kb, staff_client):
    client = staff_client(kb, "cataloguer")
    rows = "文書登錄號,館藏題名,狀態,使用限制\nMS-1,新題名,二校,開放\n"
    rows += "MS-7,甲,一校,\nMS-8,乙,二校,開放\nMS-9,丙,,\n"
    assert (
        client.post("/staff/import", files={"file": ("a.csv", rows)}, data={"publish": "true"}).status_code
        == 403
    )
    url, page = send(client, rows)
    assert "Only a reviewer" in page
    act(client, url, "store")
    assert labels(kb.view(staff=True), "manuscript") == ["丙", "新題名"]
    assert labels(kb.view(), "manuscript") == ["書 MS-1"]


def test_a_reviewer_may_open_what_they_import(kb, staff_client):
    client = staff_client(kb, "reviewer")
    url, page = send(client, publish="true")
    assert "will open records" in page
    act(client, url, "store")
    assert kb.view().has(Ref("manuscript", "MS-8"))


@pytest.mark.parametrize("key", ["MS-1", "MS-8"])
def test_it_never_overwrites_what_changed_after_the_check(kb, staff_client, key):
    client = staff_client(kb, "reviewer")
    url, _ = send(client)
    store(kb, book(key, 館藏題名="別人改的"))
    assert "after this file was checked" in act(client, url, "store")
    assert "別人改的" in labels(kb.view(), "manuscript")
    assert "別人改的" in act(client, url, "check")


@pytest.mark.parametrize(
    ("content", "name", "said"),
    [
        (b"", "a.csv", "empty"),
        (b"PK\x03\x04junk", "../../a.xlsx", "cannot be read"),
        (b"x,y\n1,2", "<i>", "&lt;i&gt;"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(kb, staff_client, content, name, said):
    url, page = send(client := staff_client(kb, "cataloguer"), content, name)
    assert said in page
    assert str(kb.path) not in page
    assert "<i>" not in page
    assert "Records stored" not in act(client, url, "store")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"PK\x03\x04junk", "已損毀或不完整"),
        ('文書登錄號,館藏題名\nMS-2,"甲\n', "第 2 列"),
        ("姓名\n和才\n".encode() * 3 + b"\xff\n", "指定檔案的編碼。"),
        ("文書登錄號,館藏題名,錯欄\nMS-2,甲,乙\n", "略過此欄。"),
    ],
)
def test_it_answers_in_chinese_and_names_no_option_of_the_command_line(kb, staff_client, content, said):
    client = staff_client(kb, "cataloguer")
    client.headers["Accept-Language"] = "zh-TW"
    _, page = send(client, content)
    assert said in page
    assert "--" not in re.sub("<input[^>]*>", "", page.partition("<main")[2])  # A token may hold dashes.


def test_a_large_file_is_refused(kb, staff_client, monkeypatch):
    monkeypatch.setenv("DIANZANG_IMPORT_MB", "0.001")
    answer = staff_client(Catalogue(kb.path), "cataloguer").post(
        "/staff/import", files={"file": ("a.csv", "x" * 2000)}
    )
    assert (answer.status_code, "limit of 0.001 MB" in answer.text) == (413, True)


def test_an_import_is_its_senders_alone_and_does_not_stay_for_ever(kb, staff_client):
    client = staff_client(kb, "cataloguer")
    (first, _), (second, _) = send(client), send(client)
    other = staff_client(kb, "reviewer")
    assert other.get(first).status_code == other.post(first, data={"action": "store"}).status_code == 404
    client.post(first, data={"action": "discard"})
    [folder] = (kb.path / "imports").iterdir()
    os.utime(folder, (0, 0))
    other.get("/staff/import")
    assert (client.get(second).status_code, folder.exists()) == (404, False)


def test_work_whose_process_died_is_reported_and_can_be_checked_again(kb, staff_client):
    client = staff_client(kb, "cataloguer")
    url, _ = send(client)
    job, state = ImportJob.find(kb, url.rpartition("/")[2], "cataloguer")
    lock = job.lock()
    job.write_state(replace(state, step=ImportStep.STORING, stage="Checking", done=3, total=9))
    assert client.get(f"{url}/progress").json() == {
        "is_running": True,
        "stage": "Checking the rules",
        "done": 3,
        "total": 9,
    }
    os.close(lock)
    assert "The server stopped" in settled(client, url)
    assert "Confirm the import" in act(client, url, "check")


def test_a_template_comes_back_filled_in(kb, staff_client):
    client = staff_client(kb, "cataloguer")
    workbook = openpyxl.load_workbook(io.BytesIO(client.get("/staff/import/templates/deed.xlsx").content))
    workbook.worksheets[0]["A2"] = "D-1"
    workbook.save(filled := io.BytesIO())
    url, _ = send(client, filled.getvalue(), "契約.xlsx")
    act(client, url, "store")
    assert kb.ledger.has(Ref("deed", "D-1"))


def test_a_large_file_is_checked_and_stored_by_another_process(kb, staff_client, monkeypatch):
    monkeypatch.setattr("web.staff.importing.worker.save", lambda *_, **__: pytest.fail("In the server."))
    client = staff_client(kb, "cataloguer")
    url, _ = send(client, "文書登錄號,館藏題名\n" + "".join(f"N-{n},{'題' * 100}\n" for n in range(120)))
    assert "Records stored: 120" in act(client, url, "store")
    assert len(kb.view(staff=True).refs("manuscript")) == 121


def test_the_marked_copy_keeps_its_name_its_codes_and_its_help(kb, staff_client):
    client = staff_client(kb, "cataloguer")
    url, _ = send(client, "文書登錄號,裝訂\nMS-9,膠水\n", "第三批.csv")
    answer = client.get(f"{url}/findings.xlsx")
    workbook = openpyxl.load_workbook(io.BytesIO(answer.content))
    assert unquote(answer.headers["content-disposition"]).endswith("第三批-findings.xlsx")
    assert "_說明 Help" in workbook.sheetnames
    assert [each.type for each in workbook["第三批"].data_validations.dataValidation] == [None, "list"]
