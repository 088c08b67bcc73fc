import pytest

from kb.core.terms import DZ
from kb.model.profiles.model import load_model
from web.staff.forms.drafts import as_entries, entries_of
from web.staff.forms.merging import merge_edits

PROFILE = load_model().profile("translation")
WORDS = PROFILE.by_path[DZ.interlinear]


def cells(words):
    """`a1 b2` is the sounds a and b, with the glosses 1 and 2."""
    return {WORDS: as_entries(dict(zip(WORDS.fields, zip(word), strict=True)) for word in words.split())}


@pytest.mark.parametrize(
    ("mine", "theirs", "result", "is_clash"),
    [
        ("a1 b2", "b2", "b2", False),
        ("a1 b2 c3", "a1 b2 d4", "a1 b2 d4 c3", False),
        ("x1 b2", "a9 b2 d4", "x1 b2", True),
        ("x1 b2", "a1 b2 d4", "x1 b2 d4", False),
        ("x1 b2", "a9 b2", "x9 b2", False),
        ("x1 b2", "y1 b2", "x1 b2", True),
        ("b2 a1", "a9 b2", "b2 a1", True),
        ("z0 a1 b2", "a1 b9", "z0 a1 b2", True),
        ("b2", "a1 b9", "b2", True),
    ],
)
def test_entries_merge_only_where_they_stayed_in_place(mine, theirs, result, is_clash):
    found, clashes = merge_edits(PROFILE.fields, cells("a1 b2"), cells(mine), cells(theirs))
    assert entries_of(found, WORDS) == entries_of(cells(result), WORDS)
    assert clashes == [WORDS] * is_clash
