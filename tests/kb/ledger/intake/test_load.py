import pytest

from kb.core.terms import DZ, OPEN, RESTRICTED
from kb.model.records.record import Ref
from tests.support import book, image, labels, load, load_files, store

A = Ref("manuscript", "A")


def stored(catalogue, ref=A):
    return catalogue.ledger.record(ref).root


def counts(report):
    return report.stored, report.unchanged, report.rejected


def bare(key="A", **cells):
    return "manuscript", {"文書登錄號": key, **cells}


def test_the_clean_manuscripts_are_stored_once(catalogue, shared):
    files = [
        shared / "records/clean" / name for name in ("images.csv", "translations.json", "manuscripts.csv")
    ]
    assert counts(load_files(catalogue, *files)) == (13, 0, 0)
    head = catalogue.ledger.head()
    assert counts(load_files(catalogue, *files)) == (0, 13, 0)
    assert catalogue.ledger.head() == head


def test_the_printed_examples_give_their_findings_and_store_nothing(catalogue, shared):
    report = load_files(catalogue, shared / "records/as-printed")
    found = {(f.profile, f.key.split(" · ")[0], f.severity, f.field.zh) for f in report.findings}
    assert found >= {
        ("translation", "MS-102", "violation", "狀態"),
        ("translation", "MS-052", "violation", "文書登錄號"),
        ("translation", "MS-182", "violation", "文書登錄號"),
        ("image", "NX0182CC001000.tif", "violation", "文書登錄號"),
        ("image", "DA0002BS001000.tif", "warning", "相關影像檔名"),
        ("image", "NX0052CS011000.tif", "warning", "相關影像檔名"),
        ("manuscript", "MS-102", "warning", "影像檔名"),
        ("rare-book", "180702", "violation", "層級"),
        ("rare-book", "180702", "warning", "題記全文"),
    }
    assert all(finding.file and finding.row for finding in report.findings)
    assert catalogue.ledger.size() == 0


def test_one_violation_stops_the_whole_load(catalogue):
    assert counts(load(catalogue, book("A"), book("B", 保存現況="尚好"))) == (0, 0, 2)
    assert catalogue.ledger.size() == 0


def test_skipping_goes_on_until_nothing_more_drops_out(catalogue):
    rows = (
        book("A"),
        book("B", 保存現況="尚好", 採集者="和才", 採集地點="雲南省麗江地區"),
        image("b.tif", "B"),
    )
    assert counts(load(catalogue, *rows, skip_invalid=True)) == (1, 0, 2)
    view = catalogue.view(staff=True)
    assert labels(view, "manuscript") == ["書 A"]
    assert view.refs("image") == view.refs("person") == view.refs("place") == []


def test_a_skipped_change_leaves_the_stored_record_and_its_dependents(catalogue):
    store(catalogue, book("A", 採集者="和才"))
    before = stored(catalogue)
    report = load(catalogue, book("A", 保存現況="尚好", 採集者=""), image("a.tif", "A"), skip_invalid=True)
    assert counts(report) == (1, 0, 1)
    assert stored(catalogue) == before
    assert labels(catalogue.view(), "person") == ["和才"]


def test_a_dry_run_creates_and_changes_nothing(catalogue):
    assert counts(load(catalogue, book("A"), dry_run=True)) == (1, 0, 0)
    assert not catalogue.path.exists()
    store(catalogue, book("A"))
    assert counts(load(catalogue, book("B"), dry_run=True)) == (1, 0, 0)
    assert catalogue.ledger.refs("manuscript") == [A]


@pytest.mark.parametrize("key", ["", "..", "x" * 201])
def test_a_row_needs_a_key_that_can_be_an_address(catalogue, key):
    [finding] = [each for each in load(catalogue, bare(key)).findings if each.is_violation]
    assert (finding.severity, finding.field.zh) == ("violation", "文書登錄號")


def test_keys_keep_their_zeros_but_not_their_width(catalogue):
    store(catalogue, bare("00123"), bare("123"), bare("ＭＳ－１"))
    assert [ref.key for ref in catalogue.ledger.refs("manuscript")] == ["00123", "123", "MS-1"]


def test_one_key_twice_in_a_load_is_a_violation(catalogue):
    assert counts(load(catalogue, book("A"), book("A"), skip_invalid=True)) == (1, 0, 1)


def test_an_absent_cell_keeps_a_value_and_an_empty_one_clears_it(catalogue):
    store(catalogue, book("A", 保存現況="良", 備註="一"))
    store(catalogue, bare(備註="", 使用限制=""))
    root = stored(catalogue)
    assert root.get(DZ.condition) is not None
    assert root.get(DZ.note) is None
    assert root.get(DZ.access) == RESTRICTED


def test_a_default_never_creates_a_group_and_a_cleared_entry_goes(catalogue):
    store(catalogue, book("A", 文書詮釋資料_內容摘要=""))
    assert stored(catalogue).all(DZ.interpretation) == ()
    store(catalogue, book("A", 文書詮釋資料_內容摘要="摘要"))
    assert [entry.get(DZ.access) for entry in stored(catalogue).all(DZ.interpretation)] == [RESTRICTED]
    store(catalogue, book("A", 文書詮釋資料_內容摘要=""))
    assert stored(catalogue).all(DZ.interpretation) == ()


def test_a_table_with_only_a_second_entry_loads_the_same_twice(catalogue):
    row = bare(**{"文書詮釋資料[2]-內容摘要": "摘要"})
    store(catalogue, row)
    assert counts(store(catalogue, row)) == (0, 1, 0)


@pytest.mark.parametrize("character", ["\x0b", "\ufffe"])
def test_a_control_character_is_reported_and_replaced(catalogue, character):
    [finding] = store(catalogue, book("A", 館藏題名=f"破{character}經")).findings
    assert f"U+{ord(character):04X}" in finding.message.en
    assert character not in catalogue.view().label(A)


class TestPublish:
    def test_it_opens_rows_that_say_nothing(self, catalogue):
        store(catalogue, bare())
        store(catalogue, bare(), publish=True)
        assert stored(catalogue).get(DZ.access) == OPEN

    @pytest.mark.parametrize("cells", [{"使用限制": "限制"}, {"狀態": "一校"}])
    def test_it_leaves_what_a_row_holds_back(self, catalogue, cells):
        store(catalogue, bare(**cells), publish=True)
        assert not catalogue.view().has(A)

    @pytest.mark.parametrize("earlier", [[bare()], [book("A")], []])
    def test_it_leaves_what_was_restricted_on_purpose(self, catalogue, earlier):
        for row in (*earlier, bare(使用限制="限制")):
            store(catalogue, row)
        report = store(catalogue, bare(), publish=True)
        assert not catalogue.view().has(A)
        assert any("--publish" in finding.message.en for finding in report.findings)

    def test_it_never_opens_an_interpretation(self, catalogue):
        store(catalogue, bare(內容摘要="摘要"), publish=True)
        assert catalogue.view().record(A).root.all(DZ.interpretation) == ()


def test_a_change_that_breaks_a_stored_neighbour_is_blamed(catalogue):
    translation = {"文書登錄號": "A", "原件類別": "內文", "影像檔名": "x.tif", "翻譯者": "和才"}
    store(catalogue, book("A"), book("B"), ("translation", translation))
    [finding] = [each for each in load(catalogue, image("x.tif", "B")).findings if each.is_violation]
    assert finding.key == "x.tif"
    assert "translation/" in finding.message.en
