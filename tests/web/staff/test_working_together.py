"""Three users save forms, export, import, batch-edit, merge and undo in a random order.

Every edit writes a value that no other has. Once it is acknowledged, it must stay until somebody who has seen
it replaces it, or its change is undone. A conflict that is shown counts as having seen it.
"""

from contextlib import suppress
from itertools import count
from random import Random

import pytest

from kb.core.terms import DZ
from kb.ledger.changes import recent_changes
from kb.model.records.record import Ref
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.authorities import merge
from kb.staff.workflow.refusals import RefusedError
from kb.staff.workflow.saving import save
from kb.staff.workflow.undoing import undo
from tests.forms import Form
from tests.support import book, store
from tests.workbench import batch_rows, export_sheet, import_sheet

pytestmark = pytest.mark.slow

BOOKS = [Ref("manuscript", key) for key in "AB"]
# Each column of a sheet, with its field in the form, its entry there, and its path in the record.
PLACES = {
    "館藏題名": ("館藏題名", 0, (DZ.title,)),
    "備註": ("備註", 0, (DZ.note,)),
    "文書詮釋資料-內容摘要": ("文書詮釋資料-內容摘要", 0, (DZ.interpretation, DZ.synopsis)),
    "文書詮釋資料[2]-內容摘要": ("文書詮釋資料-內容摘要", 1, (DZ.interpretation, DZ.synopsis)),
}


class Office:
    def __init__(self, catalogue, staff_client, seed):
        self.catalogue, self.random, self.numbers = catalogue, Random(seed), count()
        blocks = [{"內容摘要": "上", "詮釋日期": "1942"}, {"內容摘要": "下", "詮釋日期": "2003"}]
        common = {"備註": "初", "文書詮釋資料": blocks}
        store(
            catalogue,
            book("A", 採集者="甲某、乙某", **common),
            book("B", 採集者="丙某", 使用限制="限制", **common),
        )
        self.users = [User(name, Role.REVIEWER) for name in ("mei", "lin", "wu")]
        self.clients = {user: staff_client(catalogue, "reviewer", user.name) for user in self.users}
        self.expected, self.before_change = self.stored(), {}
        self.begun, self.outcomes = {}, set()

    def stored(self):
        return {
            (ref, column): list(self.catalogue.ledger.record(ref).root.at(path))[entry].value
            for ref in BOOKS
            for column, (_, entry, path) in PLACES.items()
        }

    def step(self):
        user = self.random.choice(self.users)
        if user in self.begun:
            self.finish(user, *self.begun.pop(user))
        else:
            self.random.choice([self.open_form, self.export, self.batch_edit] * 3 + [self.merge, self.undo])(
                user
            )
        assert self.stored() == self.expected
        assert [self.catalogue.view().has(ref) for ref in BOOKS] == [True, False]

    def pick(self, columns=tuple(PLACES)):
        return self.random.choice(BOOKS), self.random.choice(columns), f"第{next(self.numbers)}次"

    def open_form(self, user):
        ref, column, text = self.pick()
        field, entry, _ = PLACES[column]
        form = Form.open(self.clients[user], f"/staff/edit/{ref.path}").fill({field: text}, entry)

        def send():
            answer = form.send()
            if answer.status == 409 and not any("You both" in each for each in answer.findings(field, entry)):
                self.outcomes.add("merged")
                answer = answer.send(_action="preview").send()
            return answer.status == 200

        self.begun[user] = (send, (ref, column), text, self.expected[ref, column])

    def export(self, user):
        (ref, column, text), sheet = self.pick(), export_sheet(self.catalogue)
        sheet[ref.key][column] = text

        def send():
            return not import_sheet(self.catalogue, user, sheet).has_violations

        self.begun[user] = (send, (ref, column), text, self.expected[ref, column])

    def batch_edit(self, user):
        ref, column, text = self.pick(("館藏題名", "備註"))
        rows = batch_rows(self.catalogue, [ref], column, "set", text)

        def send():
            return not save(self.catalogue, rows, user).has_violations

        self.begun[user] = (send, (ref, column), text, self.expected[ref, column])

    def finish(self, user, send, place, text, seen):
        is_clash = self.expected[place] != seen
        assert send() != is_clash
        self.outcomes.add("clash" if is_clash else "stored")
        if not is_clash:
            self.before_change[self.catalogue.ledger.head()[0]] = {place: seen}
            self.expected[place] = text

    def merge(self, user):
        if len(persons := self.catalogue.ledger.refs("person")) > 1:
            merge(self.catalogue, user, *self.random.sample(persons, 2))
            self.before_change[self.catalogue.ledger.head()[0]] = {}

    def undo(self, user):
        numbers = [each.number for each in recent_changes(self.catalogue.ledger, 3)]
        if (number := self.random.choice(numbers)) in self.before_change:
            with suppress(RefusedError):
                undo(self.catalogue, user, number)
                self.expected |= self.before_change.pop(number)


@pytest.mark.parametrize("seed", range(2))
def test_no_acknowledged_edit_is_lost_and_nothing_opens_or_closes(catalogue, staff_client, seed):
    office = Office(catalogue, staff_client, seed)
    for _ in range(60):
        office.step()
    assert office.outcomes == {"stored", "merged", "clash"}
