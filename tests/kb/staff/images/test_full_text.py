from importlib.util import find_spec

import pytest

from kb.exports.images.page_sequence import book_pages_of
from kb.ledger.intake.report import LoadOptions
from kb.media.placeholders import draw_placeholder
from kb.model.records.record import Ref
from kb.staff.images.full_text import MAX_PAGE_LENGTH, add_texts, ocr_pages
from kb.staff.images.ingest import IngestOptions
from tests.scans import add, rare_book, scan
from tests.support import store

pytestmark = pytest.mark.slow

BOOK = Ref("rare-book", "R-1")


@pytest.fixture
def one_book(catalogue):
    store(catalogue, rare_book("R-1", "線上閱覽全文影像、線上閱覽電子全文"))
    return catalogue


def how(**options):
    return IngestOptions("test", LoadOptions(publish=True), **options)


def pages(catalogue):
    firsts = (leaf.first for leaf in book_pages_of(catalogue.view(), BOOK))
    return [(page.number, page.text, page.scan is not None) for page in firsts]


def test_form_feeds_divide_a_file_and_later_scans_join_their_text(one_book, tmp_path):
    assert add_texts(one_book, {tmp_path / "R-1.txt": "天地\f\f玄黃"}, how()).stored == 1
    add(one_book, scan(tmp_path / "R-1.003"), scan(tmp_path / "R-1.002"))
    assert pages(one_book) == [(1, "天地", False), (2, None, True), (3, "玄黃", True)]


def test_a_persons_text_is_overwritten_only_on_request(one_book, tmp_path):
    path = tmp_path / "R-1.001.txt"
    add_texts(one_book, {path: "天池"}, how(), machine_read=True)
    assert add_texts(one_book, {path: "天地"}, how()).stored == 1
    assert add_texts(one_book, {path: "宇宙"}, how()).rejected == 1
    assert pages(one_book) == [(1, "天地", False)]
    assert add_texts(one_book, {path: "宇宙"}, how(replace=True)).stored == 1


def test_what_cannot_be_attached_is_reported(one_book, tmp_path):
    texts = {tmp_path / "R-9.txt": "天地", tmp_path / "R-1.txt": "天" * (MAX_PAGE_LENGTH + 1)}
    report = add_texts(one_book, texts, how())
    assert (report.unmatched, report.rejected, pages(one_book)) == (1, 1, [])


def test_the_command_reads_big5(one_book, command, tmp_path):
    (tmp_path / "R-1.002.txt").write_bytes("許功蓋撰，臺灣府志卷之一".encode("big5"))
    done = command("images", "text", "R-1.002.txt", "--publish", "--kb", one_book.path)
    assert done.returncode == 0, done.stderr
    assert pages(one_book) == [(2, "許功蓋撰，臺灣府志卷之一", False)]


def test_ocr_marks_its_text_and_leaves_a_persons_alone(one_book, tmp_path):
    if not find_spec("rapidocr"):
        pytest.skip("needs the ocr extra")
    (tmp_path / "R-1.001").write_bytes(draw_placeholder("one", 500, 700))
    add(one_book, tmp_path / "R-1.001", scan(tmp_path / "R-1.002"))
    add_texts(one_book, {tmp_path / "R-1.002.txt": "天地"}, how())
    report = ocr_pages(one_book, [BOOK], IngestOptions("test"))
    read, typed = (leaf.first for leaf in book_pages_of(one_book.view(), BOOK))
    assert (report.stored, report.unchanged) == (1, 1)
    assert ("PLACEHOLDER" in read.text, read.is_machine_read) == (True, True)
    assert (typed.text, typed.is_machine_read) == ("天地", False)
    assert ocr_pages(one_book, [BOOK], IngestOptions("test")).stored == 0
