"""A long load, and what others save while it is being checked."""

import threading

import pytest

import loaders
from kb import catalogue as catalogue_module
from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.ledger.changes import recent_changes
from kb.ledger.intake.report import LoadOptions
from kb.model.records.record import Ref
from kb.model.records.rows import Rows
from kb.staff.workflow.authorities import merge
from kb.staff.workflow.history import delete
from tests.staff import REVIEWER, called
from tests.support import book, image, labels, store

A, B = Ref("manuscript", "A"), Ref("manuscript", "B")


@pytest.fixture
def load_while(catalogue, monkeypatch):
    """Load rows, and let another thread act once they have been entered."""
    store(catalogue, book("A", 採集者="甲某"), book("B", 採集者="乙某"))

    def load(action, *rows, **options):
        done = []

        def progress(stage, *_):
            if stage == "Checking" and not done:
                done.append(threading.Thread(target=action, args=(Catalogue(catalogue.path),)))
                done[0].start()
                done[0].join(60)
                assert not done[0].is_alive(), "The load holds the lock."

        typed = tuple(loaders.row_from(catalogue.model.profile(name), cells) for name, cells in rows)
        monkeypatch.setattr(catalogue_module, "_MOST_ROWS_UNDER_LOCK", 1)
        return catalogue.load(Rows(typed), LoadOptions(**options), why="long", progress=progress)

    return load


def test_both_are_stored_and_the_load_is_one_batch(catalogue, load_while):
    report = load_while(
        lambda other: store(other, book("D", 採集者="丙某")),
        book("A", 館藏題名="改"),
        book("C", 採集者="丙某"),
    )
    assert (report.stored, report.findings) == (2, ())
    assert labels(catalogue.view(), "manuscript") == ["改", "書 B", "書 C", "書 D"]
    assert labels(catalogue.view(), "person") == ["丙某", "乙某", "甲某"]
    [latest] = recent_changes(catalogue.ledger, 1)
    assert (latest.number, latest.why, latest.size) == (report.batch, "long", 2)
    assert [each.record.root.get(DZ.title) for each in catalogue.ledger.history(A)] == ["書 A", "改"]
    assert not list(catalogue.path.glob("staging-*"))


def test_a_field_saved_meanwhile_is_kept_with_a_warning(catalogue, load_while):
    report = load_while(
        lambda other: store(other, book("A", 館藏題名="他改的")),
        book("A", 館藏題名="匯入", 備註="新"),
        book("C"),
    )
    root = catalogue.view(staff=True).record(A).root
    assert (root.get(DZ.title), root.get(DZ.note)) == ("他改的", "新")
    assert [(each.key, each.field.zh, each.is_violation) for each in report.findings] == [
        ("A", "館藏題名", False)
    ]


def test_a_load_never_opens_what_was_withdrawn_meanwhile(catalogue, load_while):
    load_while(
        lambda other: store(other, book("A", 使用限制="限制")), book("A", 備註="新"), book("C"), publish=True
    )
    assert (catalogue.view().has(A), catalogue.ledger.record(A).root.get(DZ.note)) == (False, "新")


def test_a_load_never_brings_back_what_was_deleted_meanwhile(catalogue, load_while):
    head = catalogue.ledger.status(B).head
    report = load_while(
        lambda other: delete(other, REVIEWER, B, based_on=head), book("B", 備註="新"), book("C")
    )
    assert (catalogue.ledger.has(B), report.stored, [each.key for each in report.findings]) == (
        False,
        1,
        ["B"],
    )


def test_a_row_follows_a_person_who_was_merged_meanwhile(catalogue, load_while):
    kept, merged = called(catalogue, "person", "甲某"), called(catalogue, "person", "乙某")
    load_while(lambda other: merge(other, REVIEWER, merged, kept), book("C", 採集者="乙某"), book("D"))
    assert catalogue.ledger.targets([Ref("manuscript", "C")], [DZ.collector]) == {kept}


def test_a_rule_broken_only_by_both_stops_the_whole_load(catalogue, load_while):
    report = load_while(
        lambda other: store(other, image("1.tif", "A", 文書內文順序="1")),
        image("2.tif", "A", 文書內文順序="1"),
        book("C"),
    )
    assert report.has_violations
    assert catalogue.ledger.refs("manuscript") == [A, B]
    assert catalogue.validate() == []


def test_a_dry_run_takes_no_lock_and_stores_nothing(catalogue, load_while):
    report = load_while(lambda other: store(other, book("D")), book("C"), book("E"), dry_run=True)
    assert (report.stored, report.batch, len(catalogue.ledger.refs("manuscript"))) == (2, None, 3)
