"""Input at and past a limit: what is allowed works everywhere, and the rest is refused quickly."""

import pytest
from PIL import Image

from kb.core.errors import InputError
from kb.core.terms import DZ
from kb.media.inspection import inspect_image
from kb.model.records.record import Record, Ref
from tests.forms import Form
from tests.support import book, load, store

pytestmark = pytest.mark.slow


def test_a_very_long_and_thin_image_is_refused(tmp_path):
    Image.new("1", (400_000, 2)).save(tmp_path / "thin.png")
    with pytest.raises(InputError, match="no side may be longer"):
        inspect_image(tmp_path / "thin.png")


def test_a_key_with_a_line_break_is_refused_but_a_stored_one_has_its_page(catalogue, client_of):
    store(catalogue, book("A"))
    assert load(catalogue, book("B\nC")).has_violations
    stored = Record(Ref("manuscript", "B\nC"), catalogue.ledger.record(Ref("manuscript", "A")).root)
    with catalogue.writing("an earlier release", "") as batch:
        batch.put(stored)
    assert client_of(catalogue).get("/manuscript/B%0AC").status_code == 200


def test_the_longest_value_passes_through_its_form(catalogue, staff_client):
    store(catalogue, book("A", 備註="𠀀字" * 450_000))
    form = Form.open(staff_client(catalogue, "reviewer"), "/staff/edit/manuscript/A")
    assert form.fill({"館藏題名": "改"}).send().status == 200
    root = catalogue.ledger.record(Ref("manuscript", "A")).root
    assert (root.get(DZ.title), len(root.get(DZ.note))) == ("改", 900_000)
