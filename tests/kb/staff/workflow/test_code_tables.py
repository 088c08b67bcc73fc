import pytest

from kb.core.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from kb.core.phrases import Phrase
from kb.staff.workflow.code_tables import add_code, count_uncoded_values, find_code_table, remove_code
from tests.staff import ADMIN, REVIEWER
from tests.support import book, store

MARTIAN = Phrase('Martian" .', "火星話")


def typed_outside(catalogue):
    return count_uncoded_values(catalogue.view(staff=True), find_code_table(catalogue.model, "Language"))


def test_an_added_code_takes_the_place_of_what_was_typed(kb):
    assert typed_outside(kb) == [("火星話", 1)]
    code = add_code(kb, ADMIN, "Language", MARTIAN)
    assert (kb.model.codes[code.iri].label, typed_outside(kb)) == (MARTIAN, [])
    report = store(kb, book("B", 語言="火星話"))
    assert (report.unchanged, report.findings) == (1, ())
    with pytest.raises(ConflictError):
        remove_code(kb, ADMIN, code.iri)
    store(kb, book("B", 語言=""))
    remove_code(kb, ADMIN, code.iri)
    assert code.iri not in kb.model.codes


@pytest.mark.parametrize(
    ("user", "table", "label", "error"),
    [
        (REVIEWER, "Language", MARTIAN, ForbiddenError),
        (ADMIN, "State", MARTIAN, NotFoundError),
        (ADMIN, "Language", Phrase(" ", ""), InputError),
        (ADMIN, "EthnicGroup", Phrase("", "纳西"), InputError),
    ],
)
def test_what_cannot_be_added(three_books, user, table, label, error):
    with pytest.raises(error):
        add_code(three_books, user, table, label)
