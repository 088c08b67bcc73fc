import io

import pytest
from PIL import Image

from kb.core.errors import ForbiddenError
from kb.core.terms import DZ
from kb.model.records.record import Node, Record, Ref
from kb.staff.images.ingest import IngestOptions, add_upload, open_image_store
from kb.staff.workflow.history import delete, events_of, restore
from kb.staff.workflow.refusals import RefusedError
from kb.staff.workflow.saving import StaleRevisionError
from kb.staff.workflow.undoing import undo
from tests.staff import CATALOGUER, REVIEWER, typed
from tests.support import book, dump, image

pytestmark = pytest.mark.slow

A, C = Ref("manuscript", "A"), Ref("manuscript", "C")
LEAF = Ref("image", "c1.tif")


def head(catalogue, ref):
    return catalogue.ledger.status(ref).head


def edit(catalogue, user, ref, **cells):
    typed(catalogue, user, ("manuscript", {"文書登錄號": ref.key, **cells}))


def test_the_history_says_who_changed_which_field(kb):
    edit(kb, CATALOGUER, C, 館藏題名="丙")
    total, [latest, first] = events_of(kb.ledger, kb.model, C, 0, 10)
    assert (total, latest.who, first.is_first) == (2, "cataloguer", True)
    assert [(c.field.zh, c.before, c.after) for c in latest.changes] == [("館藏題名", ("書 C",), ("丙",))]


def test_restoring_brings_back_the_words_but_opens_nothing(kb):
    first = head(kb, A)
    edit(kb, REVIEWER, A, 館藏題名="甲", 使用限制="限制")
    with pytest.raises(StaleRevisionError):
        restore(kb, CATALOGUER, A, first, based_on=first)
    restore(kb, CATALOGUER, A, first, based_on=head(kb, A))
    assert kb.view(staff=True).label(A) == "書 A"
    assert not kb.view().has(A)


def test_a_cataloguers_restoring_of_an_open_record_waits(kb):
    first = head(kb, A)
    edit(kb, REVIEWER, A, 館藏題名="甲")
    restore(kb, CATALOGUER, A, first, based_on=head(kb, A))
    assert (kb.view().label(A), kb.ledger.waiting()) == ("甲", [A])


def test_deleting_is_refused_while_others_depend_and_can_be_undone(kb):
    with pytest.raises(RefusedError) as refused:
        delete(kb, CATALOGUER, C, based_on=head(kb, C))
    assert [each.key for each in refused.value.findings] == [LEAF.key]
    before, last = dump(kb.view(staff=True)), head(kb, LEAF)
    delete(kb, CATALOGUER, LEAF, based_on=last)
    assert kb.ledger.deleted() == [LEAF]
    restore(kb, CATALOGUER, LEAF, last, based_on=head(kb, LEAF))
    assert dump(kb.view(staff=True)) == before


def test_a_book_and_its_cover_are_deleted_one_by_one_or_together(kb):
    edit(kb, CATALOGUER, C, 影像檔名=LEAF.key)
    before, last = dump(kb.view(staff=True)), head(kb, LEAF)
    delete(kb, CATALOGUER, LEAF, based_on=last)
    restore(kb, CATALOGUER, LEAF, last, based_on=head(kb, LEAF))
    assert dump(kb.view(staff=True)) == before
    with pytest.raises(RefusedError):
        delete(kb, CATALOGUER, C, based_on=head(kb, C))
    delete(kb, CATALOGUER, C, based_on=head(kb, C), members=True)
    assert sorted(kb.ledger.deleted()) == [LEAF, C]
    undo(kb, CATALOGUER, kb.ledger.head()[0])
    assert (kb.ledger.deleted(), kb.ledger.targets([C], [DZ.cover])) == ([], {LEAF})


def test_members_are_not_deleted_from_under_another_record_or_a_reviewer(kb):
    typed(kb, REVIEWER, book("D", 狀態="建檔", 使用限制="限制"), image("d1.tif", "D"))
    with pytest.raises(ForbiddenError):
        delete(kb, CATALOGUER, ref := Ref("manuscript", "D"), based_on=head(kb, ref), members=True)
    with kb.writing("", "") as batch:
        root = batch.ledger.record(A).root
        batch.put(Record(A, root.replacing({DZ.cover: (Node(LEAF),)})))
    with pytest.raises(RefusedError) as refused:
        delete(kb, REVIEWER, C, based_on=head(kb, C), members=True)
    assert [each.key for each in refused.value.findings] == ["A"]


def test_restoring_an_image_brings_back_its_old_master(kb, tmp_path, client_of):
    def upload(side):
        Image.new("L", (side, side), side).save(path := tmp_path / "scan.png")
        assert add_upload(kb, path, page.key, IngestOptions(user=REVIEWER, work=A, replace=True)).stored
        return head(kb, page)

    def served():
        client, service = client_of(kb), f"/iiif/{page.path}"
        side = client.get(f"{service}/info.json").json()["width"]
        tile = client.get(f"{service}/0,0,{side},{side}/max/0/default.png")
        return side, Image.open(io.BytesIO(tile.content)).convert("L").getpixel((0, 0))

    page = Ref("image", "a1.png")
    typed(kb, REVIEWER, image(page.key, "A", 影像寬高="999×999"))
    no_file, first, second = head(kb, page), upload(200), upload(100)
    restore(kb, REVIEWER, page, no_file, based_on=second)
    assert served() == (100, 100)
    restore(kb, REVIEWER, page, first, based_on=head(kb, page))
    assert served() == (200, 200)
    open_image_store(kb).remove(kb.ledger.revision(second).record.root.get(DZ.checksum))
    with pytest.raises(RefusedError, match="missing"):
        restore(kb, REVIEWER, page, second, based_on=head(kb, page))


def test_only_a_reviewer_deletes_what_is_public_and_it_comes_back_closed(kb):
    last = head(kb, A)
    with pytest.raises(ForbiddenError):
        delete(kb, CATALOGUER, A, based_on=last)
    delete(kb, REVIEWER, A, based_on=last)
    restore(kb, CATALOGUER, A, last, based_on=head(kb, A))
    assert kb.view(staff=True).has(A)
    assert not kb.view().has(A)


def test_undoing_an_import_leaves_no_trace_in_the_views(kb):
    before = dump(kb.view()), dump(kb.view(staff=True))
    rows = book("A", 館藏題名="甲"), book("D", 流傳地區="雲南省麗江地區"), image("d1.tif", "D")
    typed(kb, REVIEWER, *rows)
    number = kb.ledger.head()[0]
    with pytest.raises(ForbiddenError):
        undo(kb, CATALOGUER, number)
    undo(kb, REVIEWER, number)
    assert (dump(kb.view()), dump(kb.view(staff=True))) == before


def test_undoing_spares_later_work(kb):
    typed(kb, REVIEWER, book("D"), book("E"), book("F"))
    number = kb.ledger.head()[0]
    typed(kb, REVIEWER, book("D", 館藏題名="丁"), image("e1.tif", "E"))
    with pytest.raises(RefusedError):
        undo(kb, REVIEWER, number)
    outcome = undo(kb, REVIEWER, number, partly=True)
    assert [ref.key for ref in outcome.done] == ["F"]
    assert sorted(each.key for each in outcome.refused) == ["D", "E"]
