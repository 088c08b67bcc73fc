import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.core.errors import InputError
from kb.views.index import pinyin
from kb.views.index.selection import EVERYTHING, Order
from kb.views.index.tokenizer import located_tokens, tokens
from tests.search_catalogue import hits, keys, work
from tests.support import store


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("地契", ["W-1", "W-2"]),
        ("契", ["W-1", "W-2"]),
        ("契地", []),
        ("东巴经", ["B-1"]),
        ("台灣番", ["W-2"]),
        ("和尚", ["W-2"]),
        ("為鴨母寮", ["W-2"]),
        ("𠀀", ["W-11"]),
        ("dong ba", ["B-1"]),
        ("dongbajing", ["B-1"]),
        ("Dōngbā jīng", ["B-1"]),
        ("dong1 ba1", ["B-1"]),
        ("chongqing yinhang", ["MS 12/甲#3"]),
        ("title:dongba", ["B-1"]),
        ("description:dongba", []),
        ("CAFE montreal", ["W-9"]),
        ("lodz", ["W-9"]),
        ("ｗ－９", ["W-9", "W-10"]),
        ("w9", ["W-9", "W-10"]),
        ("harbour", ["W-10", "W-9"]),
        ("old harbour", ["W-10", "W-9"]),
        ('"old harbour"', ["W-9"]),
        ("「old harbour」", ["W-9"]),
        ("harbour -cafe", ["W-10"]),
        ('harbour -"old harbour"', ["W-10"]),
        ("東巴 OR lodz", ["B-1", "W-9"]),
        ("題名:地契", ["W-1"]),
        ("描述：地契", ["W-2"]),
        ("Title:harb*", ["W-10"]),
        ("harb*", ["W-10", "W-9"]),
        ("harb", []),
        ("harbour: old", ["W-10", "W-9"]),
        ('(地契"', ["W-1", "W-2"]),
        ("[]", []),
        ("開天闢地", ["B-1"]),
        ("dy", ["B-1"]),
        ("作書而天", ["B-1"]),
        ("故事 倉頡", ["B-1"]),
    ],
)
def test_what_a_text_finds_and_in_what_order(search_catalogue, text, expected):
    assert keys(search_catalogue, text) == expected


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("破地狱经", "MS-102"),
        ("po di yu", "MS-102"),
        ("地獄", "MS-102"),
        ("黄弓", "A2_P005_024"),
        ("180709", "180702"),
        ("题记全文:光绪元年乙亥", "180702"),
    ],
)
def test_the_sources_own_examples_are_found(clean, text, key):
    assert keys(clean, text) == [key]


def test_a_restricted_name_is_found_by_staff_alone(clean):
    assert not hits(clean, "李霖燦")
    assert keys(clean, "李霖燦", staff=True)


def test_a_written_syllable_outranks_characters_that_sound_so(search_catalogue):
    assert keys(search_catalogue, "na") == ["B-1", "MS 12/甲#3"]


def test_a_name_in_its_spoken_order_finds_its_bearer_first(catalogue):
    store(catalogue, work("A", "Richmond, William Blake"), work("B", "Blake, William"))
    assert keys(catalogue, "william blake") == ["B", "A"]


def test_a_phrase_does_not_run_from_one_value_into_the_next(catalogue):
    store(catalogue, work("A", "土地", 其他題名=["甲地", "契乙"]))
    assert keys(catalogue, "地 契") == ["A"]
    assert keys(catalogue, "地契") == []


def marked(snippet):
    return [piece for piece, is_marked in snippet.pieces if is_marked]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("和尚 为鸭母寮", ["和尙", "爲鴨母藔"]),
        ("cafe", ["Café"]),
        ("dong ba", ["東巴"]),
        ("lod*", ["Łódź"]),
        ("作書而天", ["作書，\n而天"]),
    ],
)
def test_snippets_mark_the_words_as_written(search_catalogue, text, expected):
    assert marked(hits(search_catalogue, text)[0].snippets[0]) == expected


def test_a_long_value_is_cut_around_the_match(search_catalogue):
    (snippet,) = hits(search_catalogue, "omega")[0].snippets
    assert snippet.text.startswith("…Filler. ")
    assert len(snippet.text) < 60
    assert marked(snippet) == ["Omega"]


def test_a_match_in_a_page_names_the_page(search_catalogue):
    (hit,) = hits(search_catalogue, "鬼夜哭")
    assert (hit.key, [each.record.key for each in hit.snippets]) == ("B-1", ["B1-001.tif"])
    assert keys(search_catalogue, "鬼夜哭", ("inside", "manuscript/B-1")) == ["B1-001.tif"]


@settings(max_examples=150)
@given(
    st.lists(
        st.sampled_from([*'"“”「()[]{}*:-\\/^~+ ', "OR ", "title:", "地", "a", "di", "0", "\0", "\ud800"])
    )
)
def test_no_syntax_is_an_error(search_catalogue, pieces):
    text = "".join(pieces[:30])
    found = hits(search_catalogue, text)
    assert all(0 <= a < b <= len(s.text) for hit in found for s in hit.snippets for a, b in s.marks)
    assert search_catalogue.view().index.total(EVERYTHING.matching(text, as_typed=True)) >= 0


@given(st.text())
def test_located_tokens_are_the_tokens(text):
    assert [token.text for token in located_tokens(text)] == tokens(text)


@pytest.mark.parametrize("text", ["字" * 301, "a " * 33, "a* b* c* d* e*"])
def test_an_overlong_search_is_refused(search_catalogue, text):
    with pytest.raises(InputError, match="at most"):
        hits(search_catalogue, text)


def test_pinyin_copes_with_every_character_of_a_syllable(catalogue):
    store(catalogue, work("A", "".join(sorted(pinyin.characters("yi")))))
    assert keys(catalogue, "yi yi") == ["A"]
    assert keys(catalogue, "yi" * 40) == ["A"]


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (Order.KEY, ["B-1", "MS 12/甲#3", "W-1", "W-2", "W-9", "W-10", "W-11"]),
        (Order.OLDEST, ["W-10", "W-2", "W-1", "W-9", "B-1", "MS 12/甲#3", "W-11"]),
        (Order.NEWEST, ["W-9", "W-1", "W-2", "W-10", "B-1", "MS 12/甲#3", "W-11"]),
        (Order.TITLE, ["W-11", "W-1", "W-9", "B-1", "W-2", "W-10", "MS 12/甲#3"]),
    ],
)
def test_orders(search_catalogue, order, expected):
    assert keys(search_catalogue, order=order) == expected


@pytest.mark.parametrize("order", Order)
@pytest.mark.parametrize("text", ["", "地 OR harbour OR 臺"])
def test_pages_of_any_size_make_up_the_whole_list(search_catalogue, order, text):
    index, selection = search_catalogue.view().index, EVERYTHING.matching(text)
    whole = index.page(selection, order, 0, 1000)
    assert len(set(whole.refs)) == whole.total > 5
    for size in (1, 3):
        offsets = range(0, whole.total + size, size)
        assert [ref for n in offsets for ref in index.page(selection, order, n, size).refs] == whole.refs
