import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.values.han import fold, loose_key


@pytest.mark.parametrize(
    "forms", ["東巴經 东巴经", "臺灣 台灣 台湾", "黃 黄", "藔 寮", "畬 畲", "尙 尚", "裡 裏 里"]
)
def test_forms_of_a_word_meet(forms):
    assert len({fold(form) for form in forms.split()}) == 1


@pytest.mark.parametrize("words", ["予 豫", "欠 缺", "己 已", "傅 傳"])
def test_different_words_stay_apart(words):
    assert len({fold(word) for word in words.split()}) == 2


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("書名—標音", "书名-标音"), ("ＪＰＧ／ｔｉｆ", "jpg/TIF"), ("\ufeff文書　登錄\u200b號 ", "文書登錄號")],
)
def test_keys_are_blind_to_width_case_spaces_and_dashes(typed, meant):
    assert loose_key(typed) == loose_key(meant)


@given(st.text() | st.text(st.characters(min_codepoint=0x3400, max_codepoint=0xFAFF)))
def test_folding_keeps_positions_and_is_final(text):
    assert len(fold(text)) == len(text)
    assert fold(fold(text)) == fold(text)
