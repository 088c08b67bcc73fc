from itertools import count
from random import Random

import pytest

from kb.core.terms import DZ
from kb.model.profiles.model import load_model
from kb.model.records.merging import merge_edits
from kb.model.records.rows import as_entries, entries_of, values_of

MODEL = load_model()
TRANSLATION, MANUSCRIPT = MODEL.profile("translation"), MODEL.profile("manuscript")
WORDS, COLLECTOR = TRANSLATION.by_path[DZ.interlinear], MANUSCRIPT.by_path[DZ.collector]
BLOCKS = MANUSCRIPT.by_path[DZ.interpretation]
INTERPRETER, ACCESS, PEOPLE = (BLOCKS.by_path[p] for p in (DZ.interpreter, DZ.access, DZ.participation))
[SUMMARY] = [field for field in BLOCKS.fields if field.name.zh == "內容摘要"]
[NAME] = [field for field in PEOPLE.fields if field.name.zh == "姓名"]


def rows(words):
    """`a1 b2` is the sounds a and b, with the glosses 1 and 2."""
    return {WORDS: as_entries(dict(zip(WORDS.fields, zip(word), strict=True)) for word in words.split())}


def marks(clashes):
    return " ".join(
        f"{each.kind}@{each.column.positions[0] or ''}{''.join('=' + text for text in each.texts)}"
        for each in clashes
    )


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "result", "clashes"),
    [
        ("a1 b2", "a1 b2", "b2", "b2", ""),
        ("a1 b2", "a1 b9", "x1 b2 c3", "x1 b9 c3", ""),
        ("a1 b2", "a1 b2 c3", "a1 b2 d4", "a1 b2 d4 c3", ""),
        ("a1 b2", "a1 b2 c3", "a1 b2 c3 d4", "a1 b2 c3 d4", ""),
        ("a1 b2", "x1 b2", "a9 b2 d4", "x9 b2 d4", ""),
        ("a1 b2", "b2 a1", "a9 b2", "b2 a9", ""),
        ("a1 b2", "b2 x1", "z0 a9 b2", "z0 b2 x9", ""),
        ("a1 b2", "z0 a1 b2", "a1 b9", "z0 a1 b9", ""),
        ("a1 b2", "b2", "a1 b9", "b9", ""),
        ("a1 b2", "a1 b2 c3", "b2 a1", "b2 a1 c3", ""),
        ("a1 b2 c3", "a1 b2 x0 c3", "a1 c3", "a1 x0 c3", ""),
        ("a1 b2 c3 d4", "b2 a1 c3 d4", "a1 b2 d4 c3", "b2 a1 d4 c3", ""),
        ("a1 a1 a1", "a7 a1 a1", "a1 a1 a9", "a7 a1 a9", ""),
        ("a1 b2 a1 b2", "z0 a1 b2 a1 b2 y8", "a1 b2 a9 b2", "z0 a1 b2 a9 b2 y8", ""),
        ("", "a1", "b2", "b2 a1", ""),
        ("a1 b2", "x1 b2", "z0 y1 b2", "z0 x1 b2", "changed@2=y"),
        ("a1 b2", "x7 b2", "y8 b2", "x7 b2", "changed@1=y changed@1=8"),
        ("a1 b2", "a1", "a1 b9", "a1 b9", "i-removed@2"),
        ("a1 b2", "a9 b2", "b2", "a9 b2", "they-removed@1"),
        ("a1 b2", "a9 b2", "x9 b2", "x9 b2", "rewritten@1"),
        ("a1 b2 c3", "b2 a1 c3", "a1 c9 b2", "b2 a1 c9", "reordered@"),
    ],
)
def test_rows_merge_one_by_one(base, mine, theirs, result, clashes):
    cells, found = merge_edits(TRANSLATION.fields, rows(base), rows(mine), rows(theirs))
    assert (entries_of(cells, WORDS), marks(found)) == (entries_of(rows(result), WORDS), clashes)


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "result", "clashes"),
    [
        ("甲", "甲乙", "甲丙", "甲丙乙", ""),
        ("", "乙", "丙", "丙乙", ""),
        ("甲乙", "乙", "甲乙丙", "乙丙", ""),
        ("甲乙", "丙甲乙", "甲乙丙", "丙甲乙", ""),
        ("甲乙", "丁乙", "甲丙", "丁丙", ""),
        ("甲", "乙", "丙", "乙", "changed@=丙"),
        ("甲乙", "乙", "丙乙", "丙乙", "i-removed@=丙"),
    ],
)
def test_repeated_values_merge_one_by_one(base, mine, theirs, result, clashes):
    cells, found = merge_edits(
        MANUSCRIPT.fields, *({COLLECTOR: tuple(each)} for each in (base, mine, theirs))
    )
    assert ("".join(cells[COLLECTOR]), marks(found)) == (result, clashes)


def merge_blocks(*sides):
    cells, clashes = merge_edits(MANUSCRIPT.fields, *({BLOCKS: as_entries(side)} for side in sides))
    return entries_of(cells, BLOCKS), marks(clashes)


def test_a_default_that_the_catalogue_filled_in_is_no_change():
    typed, stored = {SUMMARY: ("祭天",)}, {SUMMARY: ("祭天",), ACCESS: ("限制",)}
    other = {SUMMARY: ("占卜",)}
    assert merge_blocks([], [typed, other], [stored]) == ([stored, other], "")


def test_opening_a_block_that_was_rewritten_meanwhile_is_marked():
    base, rewritten = {SUMMARY: ("祭天",)}, {SUMMARY: ("不可公開",)}
    assert merge_blocks([base], [base | {ACCESS: ("開放",)}], [rewritten])[1] == "rewritten@1"


class Editor:
    """Edits blocks at random. Every text that it types is one new character, so each can be traced."""

    def __init__(self, seed):
        self.random, self._characters = Random(seed), map(chr, count(0x4E00))

    def text(self):
        return (next(self._characters),)

    def person(self):
        return {NAME: self.text()}

    def block(self):
        people = as_entries(self.person() for _ in range(self.random.randrange(3)))
        return {INTERPRETER: self.text(), SUMMARY: self.text(), PEOPLE: people}

    def rearranged(self, items, new):
        items = list(items)
        for _ in range(self.random.randrange(3)):
            action, taken = self.random.choice(("add", "move", "remove")), [new()]
            if items and action != "add":
                taken = [items.pop(self.random.randrange(len(items)))][: action == "move"]
            place = self.random.randint(0, len(items))
            items[place:place] = taken
        return items

    def edited(self, block):
        field = self.random.choice((INTERPRETER, SUMMARY, PEOPLE, None, None))
        if field is PEOPLE:
            return block | {PEOPLE: as_entries(self.rearranged(entries_of(block, PEOPLE), self.person))}
        return block | {field: self.text()} if field else block

    def record(self):
        collectors = tuple(self.text()[0] for _ in range(self.random.randrange(4)))
        return {
            COLLECTOR: collectors,
            BLOCKS: as_entries(self.block() for _ in range(self.random.randrange(5))),
        }

    def edit(self, record):
        blocks = self.rearranged(map(self.edited, entries_of(record, BLOCKS)), self.block)
        collectors = self.rearranged(record[COLLECTOR], lambda: self.text()[0])
        return {COLLECTOR: tuple(collectors), BLOCKS: as_entries(blocks)}


def texts(cells):
    return [
        text
        for field in cells
        for text in (
            *values_of(cells, field),
            *(t for entry in entries_of(cells, field) for t in texts(entry)),
        )
    ]


def test_whatever_either_side_typed_is_kept_or_shown_in_a_clash():
    clean = 0
    for seed in range(600):
        editor = Editor(seed)
        base = editor.record()
        mine, theirs = editor.edit(base), editor.edit(base)
        cells, clashes = merge_edits(MANUSCRIPT.fields, base, mine, theirs)
        old, own, other, merged = (set(texts(each)) for each in (base, mine, theirs, cells))
        assert len(merged) == len(texts(cells)), seed
        assert own - old <= merged <= own | other, seed
        assert other - old <= merged | {text for clash in clashes for text in clash.texts}, seed
        if not clashes:
            clean += 1
            assert merged == (own & other) | (own | other) - old, seed
        for one_sided in ((base, mine), (mine, base), (mine, mine)):
            assert merge_edits(MANUSCRIPT.fields, base, *one_sided) == (mine, []), seed
    assert 200 < clean < 600


def test_an_edit_follows_its_block_wherever_the_other_side_puts_it():
    for seed in range(300):
        editor = Editor(seed)
        base = [editor.block() for _ in range(editor.random.randint(1, 6))]
        summaries = {block[INTERPRETER]: editor.text() for block in base}
        edited = [block | {SUMMARY: summaries[block[INTERPRETER]]} for block in base]
        joined = [
            block | {PEOPLE: as_entries([*entries_of(block, PEOPLE), editor.person()])} for block in base
        ]
        moved = [*joined, editor.block(), editor.block()]
        editor.random.shuffle(moved)
        expected = [block | {SUMMARY: summaries.get(block[INTERPRETER], block[SUMMARY])} for block in moved]
        assert merge_blocks(base, edited, moved) == merge_blocks(base, moved, edited) == (expected, ""), seed
