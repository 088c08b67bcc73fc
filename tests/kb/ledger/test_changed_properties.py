from kb.core.terms import DZ
from kb.ledger.changed_properties import changes_since
from kb.model.records.record import Ref
from tests.staff import CATALOGUER, typed
from tests.support import book, store

BOOK = Ref("manuscript", "MS-1")


def test_a_new_record_changes_everything_and_an_edit_only_its_properties(catalogue):
    store(catalogue, book("MS-1", 文書詮釋資料_詮釋者="甲某"))
    created = catalogue.ledger.head()[0]
    store(catalogue, book("MS-1", 文書詮釋資料_使用限制="開放"))

    assert changes_since(catalogue.ledger, 0)[BOOK] is None
    [(ref, properties)] = changes_since(catalogue.ledger, created).items()
    assert ref == BOOK
    assert DZ.access in properties
    assert DZ.state not in properties


def test_approving_a_change_counts_its_properties_again(catalogue):
    store(catalogue, book("MS-1"))
    typed(catalogue, CATALOGUER, ("manuscript", {"文書登錄號": "MS-1", "館藏題名": "新題名"}))
    waiting = catalogue.ledger.head()[0]
    with catalogue.writing("", "") as batch:
        batch.approve(BOOK)

    title = catalogue.model.profile("manuscript").label_fields[0][0].path
    assert changes_since(catalogue.ledger, waiting) == {BOOK: {title}}
