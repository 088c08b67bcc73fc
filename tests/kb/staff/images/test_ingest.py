import hashlib
import shutil

import pytest

from kb.core.terms import CODE, DZ
from kb.exports.images.page_sequence import ATTACHMENT, TITLE, book_pages_of, image_record
from kb.exports.images.pictures import cover_of, pictures_of
from kb.ledger.intake.report import LoadOptions
from kb.model.records.record import Ref
from kb.model.records.rows import Row, Rows
from kb.staff.images import ingest
from kb.staff.images.fixity import verify
from kb.staff.images.ingest import IngestOptions, add_upload, open_image_store
from tests.scans import add, scan
from tests.support import OPENED, load, store

pytestmark = pytest.mark.slow

BOOK, RARE_BOOK = Ref("manuscript", "MS-102"), Ref("rare-book", "180702")
COVER, MEASURED = Ref("image", "NX0102CT001000.tif"), Ref("image", "NX0052CS011000.tif")


@pytest.fixture
def catalogue(examples, copy_of):
    return copy_of(examples)


def stored_values(catalogue, ref, predicate):
    return catalogue.ledger.record(ref).root.get(predicate)


def warnings(report):
    return {finding.field.zh: finding.value for finding in report.findings if finding.field}


def test_each_file_finds_its_record(catalogue, tmp_path):
    store(
        catalogue,
        ("manuscript", {"文書登錄號": "MS-9", "所屬當代族群": "納西", "影像檔名": "front.tif"}),
        ("translation", {"文書登錄號": "MS-9", "原件類別": "標題", "影像檔名": "title.tif"}),
        ("image", {"影像檔名": "p2.tif", "文書登錄號": "MS-9", "順序": "2", "相關影像檔名": "slip.tif"}),
    )
    expected = {
        "nx0102ct001000.TIFF": (COVER.key, "MS-102", None, 1, TITLE),
        "front.tif": ("front.tif", "MS-9", None, None, None),
        "title.png": ("title.tif", "MS-9", None, None, TITLE),
        "slip.tif": ("slip.tif", "MS-9", None, None, ATTACHMENT),
        "QI-P-00-001289.tif": ("QI-P-00-001289.tif", "00001289", None, None, None),
        "A2_P005_024.jpg": ("A2_P005_024.jpg", "A2_P005_024", None, None, None),
        "AT000018_2.bmp": ("AT000018_2.bmp", "AT000018", None, 2, None),
        "180702/180702.001": ("180702.001", "180702", 1, 1, None),
        "180704/180704.012": ("180704.012", "180702", 3, 12, None),
        "180703/001.tif": ("180703_001.tif", "180702", 2, 1, None),
        "180705/001.tif": ("180705_001.tif", "180702", 4, 1, None),
    }
    report = add(catalogue, *(scan(tmp_path / name) for name in (*expected, "holiday.jpg")))
    assert (report.stored, report.unmatched, report.rejected) == (len(expected), 1, 0)
    assert [f.file for f in report.findings if f.is_violation] == [str(tmp_path / "holiday.jpg")]
    view = catalogue.view(staff=True)
    for name, (key, *place) in expected.items():
        image = image_record(view, Ref("image", key))
        assert [image.work.key, image.volume, image.number, image.kind] == place
        assert image.scan.checksum == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
    assert len(list(open_image_store(catalogue))) == len(expected)


def test_a_key_that_two_collections_share_is_not_guessed_at(catalogue, tmp_path):
    store(catalogue, ("manuscript", {"文書登錄號": "AT000018", "所屬當代族群": "納西"}))
    report = add(catalogue, scan(tmp_path / "AT000018.tif"))
    assert report.unmatched == 1
    assert "artefact/AT000018, manuscript/AT000018" in report.findings[0].message.en


def test_the_file_overrules_what_was_typed_before_and_after(catalogue, tmp_path):
    report = add(catalogue, scan(tmp_path / "NX0052CS011000.png", (30, 20), mode="L"))
    typed = {"影像寬高": "2223×6552", "解析度": "600", "檔案大小": "112"}
    assert warnings(report) == {**typed, "檔案格式": "TIF", "影像類型": "C - 全彩"}
    again = load(catalogue, ("image", {"影像檔名": MEASURED.key, **typed, "檔案格式": ""}))
    assert (warnings(again), again.unchanged) == (typed, 1)
    facts = [
        stored_values(catalogue, MEASURED, p)
        for p in (DZ.pixelSize, DZ.resolution, DZ.fileFormat, DZ.colourType)
    ]
    assert facts == ["30×20", None, CODE["format-png"], CODE["colour-grey"]]


def test_typed_values_that_agree_draw_no_warning(catalogue, tmp_path):
    store(
        catalogue,
        ("image", {"影像檔名": COVER.key, "影像寬高": "600 x 900", "解析度": "300", "檔案大小": "1.6"}),
    )
    assert add(catalogue, scan(tmp_path / COVER.key, (600, 900), dpi=(300, 300))).findings == ()


def test_what_a_photographs_record_says_of_its_file_is_checked_too(catalogue, tmp_path):
    report = add(catalogue, scan(tmp_path / "QI-P-00-001289.tif", dpi=(900, 900)))
    assert set(warnings(report).values()) >= {"1612x2873"}
    assert "900" not in warnings(report).values()


def test_new_records_are_restricted_unless_published_and_withdrawn_ones_stay_so(catalogue, tmp_path):
    files = [scan(tmp_path / "180702.001"), scan(tmp_path / "180702.002")]
    add(catalogue, *files, publish=False)
    assert pictures_of(catalogue.view(), RARE_BOOK) == []
    store(catalogue, ("image", {"影像檔名": "180702.001", "使用限制": "限制"}))
    add(catalogue, *files)
    assert [picture.ref.key for picture in pictures_of(catalogue.view(), RARE_BOOK)] == ["180702.002"]


@pytest.mark.parametrize("closing", [{"使用限制": "限制"}, {**OPENED, "網路展示順序": "0"}])
def test_the_later_pages_of_a_closed_file_are_closed_too(catalogue, tmp_path, closing):
    store(catalogue, ("image", {"影像檔名": "secret.tif", "文書登錄號": "180702", **closing}))
    add(catalogue, scan(tmp_path / "secret.tif", pages=3))
    assert len(pictures_of(catalogue.view(staff=True), RARE_BOOK)) == 3
    assert pictures_of(catalogue.view(), RARE_BOOK) == []


def test_each_page_of_a_tiff_gets_a_record(catalogue, tmp_path):
    file = scan(tmp_path / "book.tif", pages=3)
    assert add(catalogue, file, work=RARE_BOOK).stored == 1
    pages = [leaf.first for leaf in book_pages_of(catalogue.view(), RARE_BOOK)]
    assert [(page.ref.key, page.number, page.scan.page) for page in pages] == [
        ("book.tif", 1, 1),
        ("book.tif~2", 2, 2),
        ("book.tif~3", 3, 3),
    ]
    assert add(catalogue, file).unchanged == 1


def test_a_typed_checksum_shows_nobody_elses_file(catalogue, tmp_path):
    add(catalogue, scan(tmp_path / "NX0182CC001000.tif"), scan(tmp_path / MEASURED.key))
    secret, own = (
        stored_values(catalogue, ref, DZ.checksum) for ref in (Ref("image", "NX0182CC001000.tif"), MEASURED)
    )
    profile = catalogue.model.profile("image")

    name, checksum = profile.by_path[DZ.fileName], profile.by_path[DZ.checksum]
    rows = (
        Row(profile, {name: (COVER.key,), checksum: (secret,)}),
        Row(profile, {name: (MEASURED.key,), checksum: ()}),
    )
    assert catalogue.load(Rows(rows)).unchanged == 2
    assert cover_of(catalogue.view(), BOOK) is None
    assert stored_values(catalogue, MEASURED, DZ.checksum) == own


def test_duplicates_are_reported(catalogue, tmp_path):
    first = scan(tmp_path / "a" / "180702.001")
    copy = shutil.copy(first, tmp_path / "180702.002")
    report = add(catalogue, first, scan(tmp_path / "b" / "180702.001"), copy)
    assert (report.stored, report.rejected) == (2, 1)
    assert [(f.severity, f.message.en.split(":")[0]) for f in report.findings] == [
        ("violation", "Duplicate name"),
        ("warning", "Duplicate content"),
    ]


def test_a_records_file_changes_only_on_request_and_the_old_master_stays(catalogue, tmp_path):
    add(catalogue, scan(tmp_path / "old" / COVER.key))
    old, new = stored_values(catalogue, COVER, DZ.checksum), scan(tmp_path / "new" / COVER.key)
    assert add(catalogue, new).rejected == 1
    assert stored_values(catalogue, COVER, DZ.checksum) == old
    assert add(catalogue, new, replace=True).stored == 1
    assert stored_values(catalogue, COVER, DZ.checksum) != old
    assert old in open_image_store(catalogue)


def test_a_name_of_another_record_is_not_taken_over(catalogue, tmp_path):
    report = add(catalogue, scan(tmp_path / COVER.key), work=RARE_BOOK)
    assert "already catalogued under manuscript/MS-102" in report.findings[0].message.en
    assert stored_values(catalogue, COVER, DZ.checksum) is None


def test_a_damaged_file_stops_nothing_else(catalogue, tmp_path):
    damaged = scan(tmp_path / "180702.001")
    damaged.write_bytes(damaged.read_bytes()[:200])
    report = add(catalogue, damaged, scan(tmp_path / "180702.002"))
    assert (report.stored, report.rejected) == (1, 1)
    assert "180702.001 is damaged" in report.findings[0].message.en
    assert not catalogue.ledger.has(Ref("image", "180702.001"))


def test_an_interrupted_run_keeps_its_work_and_resumes(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr(ingest, "_FILES_BETWEEN_SAVES", 2)
    files = [scan(tmp_path / f"180702.00{page}") for page in range(1, 5)]

    def interrupt(stage, done, total):
        if (stage, done) == ("Adding", 3):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ingest.add_files(catalogue, files, IngestOptions(), interrupt)
    report = add(catalogue, *files, publish=False)
    assert (report.unchanged, report.stored) == (2, 2)


def test_an_upload_that_waits_for_review_is_not_public_yet(catalogue, tmp_path):
    how = IngestOptions("someone", LoadOptions(for_review=lambda ref: True))
    report = add_upload(catalogue, scan(tmp_path / "upload"), "C:\\scans\\anything.tif", how, COVER)
    assert report.images == (COVER,)
    assert cover_of(catalogue.view(staff=True), BOOK).ref == COVER
    assert cover_of(catalogue.view(), BOOK) is None


def test_verify_names_the_records_of_lost_and_altered_masters(catalogue, tmp_path):
    files = [scan(tmp_path / f"180702.00{page}") for page in range(1, 4)]
    add(catalogue, *files)
    assert (verify(catalogue).checked, verify(catalogue).findings) == (3, ())
    masters = [
        open_image_store(catalogue).master(stored_values(catalogue, Ref("image", f.name), DZ.checksum))
        for f in files
    ]
    masters[0].unlink()
    masters[1].write_bytes(b"rot")
    assert sorted(finding.key for finding in verify(catalogue).findings) == ["180702.001", "180702.002"]
    add(catalogue, *files)
    assert verify(catalogue).findings == ()
