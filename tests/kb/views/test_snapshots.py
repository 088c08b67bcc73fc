import shutil

from kb.catalogue import Catalogue
from kb.model.records.record import Ref
from tests.support import book, dump, labels, store

A = Ref("manuscript", "A")


def snapshots(catalogue):
    return [path for path in (catalogue.path / "views").iterdir() if path.is_dir()]


def test_a_held_view_stays_whole_and_goes_when_let_go(catalogue):
    store(catalogue, book("A"))
    held = Catalogue(catalogue.path).view()
    for title in "甲乙丙":
        store(catalogue, book("A", 館藏題名=title))
    assert (held.label(A), catalogue.view().label(A)) == ("書 A", "丙")
    old = held.folder
    del held
    store(catalogue, book("B"))
    assert not old.exists()
    assert len(snapshots(catalogue)) <= 2


def test_another_reader_sees_a_write_at_once(catalogue):
    store(catalogue, book("A"))
    reader = Catalogue(catalogue.path)
    assert reader.view().has(A)
    store(catalogue, book("A", 使用限制="限制"))
    assert not reader.view().has(A)


def test_views_behind_the_ledger_are_caught_up_before_they_answer(catalogue, tmp_path):
    store(catalogue, book("A"))
    shutil.copytree(catalogue.path / "views", tmp_path / "old")
    store(catalogue, book("A", 使用限制="限制"))
    shutil.rmtree(catalogue.path / "views")
    shutil.copytree(tmp_path / "old", catalogue.path / "views")
    assert not Catalogue(catalogue.path).view().has(A)


def test_the_views_of_another_ledger_are_not_trusted(catalogue, tmp_path):
    other = Catalogue(tmp_path / "other")
    store(catalogue, book("A"))
    store(other, book("B"))
    shutil.rmtree(catalogue.path / "views")
    shutil.copytree(other.path / "views", catalogue.path / "views")
    assert labels(Catalogue(catalogue.path).view(), "manuscript") == ["書 A"]


def test_a_new_base_url_changes_the_views_and_not_the_ledger(catalogue):
    store(catalogue, book("A", 採集者="和才"))
    head = catalogue.ledger.head()
    catalogue.rebase("https://example.org/kb")
    assert catalogue.view().iri(A).value == "https://example.org/kb/id/manuscript/A"
    assert catalogue.view().has(A)
    assert not any("localhost" in line for line in dump(catalogue.view()))
    assert catalogue.ledger.head() == head
