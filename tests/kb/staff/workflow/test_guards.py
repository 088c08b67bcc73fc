"""Nothing that a cataloguer writes reaches the public unread, by however long a way round."""

import pytest
from PIL import Image

from kb.catalogue import Catalogue
from kb.core.errors import ForbiddenError
from kb.model.records.record import Ref
from kb.staff.images.ingest import IngestOptions, add_upload
from kb.staff.workflow.authorities import merge, rename, split
from kb.staff.workflow.history import delete, events_of, preview_restore, restore
from kb.staff.workflow.proofreading import ReviewAction, review
from kb.staff.workflow.refusals import RefusedError
from kb.staff.workflow.saving import StaleRevisionError
from kb.staff.workflow.undoing import undo
from tests.staff import CATALOGUER, REVIEWER, called, typed
from tests.support import OPENED, book, dump, image, load, store

pytestmark = pytest.mark.slow

UNREAD = "未經審核"
OPEN, READY, ONCE = (Ref("manuscript", key) for key in ("open", "ready", "once"))
PAGE, SPARED, PLAIN = (Ref("image", f"{name}.png") for name in ("page", "spared", "plain"))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("guards"))
    store(
        catalogue,
        book("open", 典藏資料_入藏方式_採集者="和才"),
        book("ready", 使用限制="", 典藏資料_入藏方式_採集者="張琨", 流傳地區="雲南省麗江地區"),
        book("once", 狀態="一校", 使用限制="", 典藏資料_入藏方式_採集者="和芳"),
        image(PAGE.key, "open"),
        image(SPARED.key, "ready", 使用限制="限制"),
        image(PLAIN.key, "ready", 使用限制=""),
        ("person", {"姓名": "和才", **OPENED}),
    )
    return catalogue


@pytest.fixture
def kb(original, copy_of):
    return copy_of(original)


def head(catalogue, ref):
    return catalogue.ledger.status(ref).head


def act(catalogue, action, *refs, **options):
    return review(catalogue, REVIEWER, action, refs, **{"seen": catalogue.ledger.head()[0], **options})


def edit(catalogue, user, ref, **cells):
    typed(catalogue, user, ("manuscript", {"文書登錄號": ref.key, **cells}))


def misname(catalogue, profile, name):
    ref = called(catalogue, profile, name)
    assert rename(catalogue, CATALOGUER, ref, UNREAD, based_on=head(catalogue, ref)).stored
    return ref


def is_out(catalogue):
    return UNREAD in "".join(dump(catalogue.view()))


def test_a_change_to_a_proofread_record_must_be_approved_before_it_opens(kb):
    edit(kb, CATALOGUER, READY, 館藏題名=UNREAD)
    assert not act(kb, ReviewAction.OPEN, READY).done
    act(kb, ReviewAction.APPROVE, READY)
    act(kb, ReviewAction.OPEN, READY)
    assert is_out(kb)


@pytest.mark.parametrize(("profile", "name"), [("person", "張琨"), ("place", "雲南省")])
def test_a_name_in_a_proofread_record_does_not_change_unread(kb, profile, name):
    misname(kb, profile, name)
    assert act(kb, ReviewAction.OPEN, READY).done
    assert not is_out(kb)


def test_nor_does_one_that_comes_back_when_a_change_is_rejected(kb):
    edit(kb, CATALOGUER, READY, 流傳地區="")
    misname(kb, "place", "雲南省")
    act(kb, ReviewAction.REJECT, READY, comment="不可刪")
    assert act(kb, ReviewAction.OPEN, READY).done
    assert not is_out(kb)


def test_a_name_that_changes_while_the_reviewer_reads_stops_the_step(kb):
    seen = kb.ledger.head()[0]
    misname(kb, "person", "和芳")
    assert not act(kb, ReviewAction.ADVANCE, ONCE, seen=seen).done
    assert act(kb, ReviewAction.ADVANCE, ONCE).done


def test_a_withdrawal_approves_no_waiting_change(kb):
    edit(kb, CATALOGUER, OPEN, 館藏題名=UNREAD)
    person = misname(kb, "person", "和才")
    act(kb, ReviewAction.WITHDRAW, person)
    assert kb.view().label(person) == "和才"
    edit(kb, REVIEWER, OPEN, 使用限制="限制")
    assert not kb.view().has(OPEN)
    assert kb.view(staff=True).label(OPEN) == UNREAD
    assert not act(kb, ReviewAction.OPEN, OPEN).done
    act(kb, ReviewAction.REJECT, OPEN, comment="有誤")
    assert not kb.view().has(OPEN)
    assert act(kb, ReviewAction.OPEN, OPEN).done
    assert not is_out(kb)


def test_going_back_is_no_way_round(kb):
    edit(kb, CATALOGUER, ONCE, 館藏題名=UNREAD)
    unread = head(kb, ONCE)
    edit(kb, CATALOGUER, ONCE, 館藏題名="正題")
    mending = kb.ledger.head()[0]
    act(kb, ReviewAction.ADVANCE, ONCE)
    [change] = preview_restore(kb.ledger.revision(unread).record, kb.ledger, kb.model)
    assert (change.before, change.after) == (("正題",), (UNREAD,))
    with pytest.raises(RefusedError):
        undo(kb, CATALOGUER, mending)
    with pytest.raises(ForbiddenError):
        delete(kb, CATALOGUER, ONCE, based_on=head(kb, ONCE))
    restore(kb, CATALOGUER, ONCE, unread, based_on=head(kb, ONCE))
    assert not act(kb, ReviewAction.OPEN, ONCE).done
    delete(kb, REVIEWER, ONCE, based_on=head(kb, ONCE))
    restore(kb, CATALOGUER, ONCE, unread, based_on=head(kb, ONCE))
    assert not act(kb, ReviewAction.OPEN, ONCE).done


def test_a_merge_or_a_split_takes_no_name_that_the_reviewer_has_not_seen(kb):
    kept, duplicate = called(kb, "person", "和芳"), called(kb, "person", "和才")
    seen = {kept: head(kb, kept)}
    misname(kb, "person", "和芳")
    with pytest.raises(StaleRevisionError):
        merge(kb, REVIEWER, duplicate, kept, seen)
    misname(kb, "person", "和才")
    with pytest.raises(RefusedError):
        split(kb, REVIEWER, duplicate, [OPEN])


def test_what_was_restricted_on_purpose_is_not_opened_along_with_the_rest(kb):
    outcome = act(kb, ReviewAction.OPEN, READY, members=True)
    assert (outcome.done, [each.key for each in outcome.refused]) == ((READY, PLAIN), [SPARED.key])
    assert not act(kb, ReviewAction.OPEN, unlisted=[SPARED]).done
    assert act(kb, ReviewAction.OPEN, unlisted=[SPARED], withheld=True).done == (SPARED,)


def test_new_files_images_and_translations_change_nothing_public_and_a_new_file_shows(kb, tmp_path):
    def upload(user, name, shade):
        Image.new("L", (8, 8), shade).save(path := tmp_path / "scan.png")
        assert add_upload(kb, path, name, IngestOptions(user=user, work=OPEN, replace=True)).stored

    upload(REVIEWER, PAGE.key, 0)
    before = dump(kb.view())
    upload(CATALOGUER, PAGE.key, 255)
    upload(CATALOGUER, "open_2.png", 128)
    typed(kb, CATALOGUER, ("translation", {"文書登錄號": "open", "原件類別": "標題", "翻譯者": UNREAD}))
    edit(kb, CATALOGUER, OPEN, 館藏題名="新題")
    _, [event] = events_of(kb.ledger, kb.model, PAGE, 0, 1)
    assert "Checksum" in [change.field.en for change in event.changes]
    assert dump(kb.view()) == before
    assert act(kb, ReviewAction.APPROVE, OPEN, members=True).done == (OPEN,)


def test_an_open_record_cannot_name_somebody_whom_a_cataloguer_could_fill_in_later(kb):
    assert load(kb, book("open", 典藏資料_入藏方式_採集者="{later}")).has_violations
