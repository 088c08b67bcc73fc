import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.model.profiles.columns import columns_of
from kb.model.profiles.model import load_model
from kb.model.records.cells import join, split


def field(name):
    return columns_of(load_model().profile("work")).find(name).field


@pytest.mark.parametrize(
    ("name", "cell", "values"),
    [
        ("風格", "甲、\n乙; 丙,丁", ("甲", "乙", "丙,丁")),
        ("風格", '["甲、乙", "丙"]', ("甲、乙", "丙")),
        ("風格", "[1983]", ("[1983]",)),
        ("風格", " ", ()),
        ("題名", "甲、乙", ("甲、乙",)),
        ("描述", "甲、乙;\n丙", ("甲、乙;\n丙",)),
        ("貢獻者", "Li, Lin-tsan、和才（編、譯）", ("Li, Lin-tsan", "和才（編、譯）")),
        ("族群", "納西,傣", ("納西", "傣")),
        ("狀態", "一校、二校", ("一校", "二校")),
    ],
)
def test_a_cell_is_split_by_its_fields_kind(name, cell, values):
    assert split(field(name), cell) == values


@given(
    st.sampled_from(["風格", "描述", "貢獻者", "族群", "創作地點"]),
    st.lists(st.text('甲a、;,()（）[]"\n ', min_size=1).map(str.strip).filter(bool), max_size=4),
)
def test_joined_values_split_back(name, values):
    assert split(field(name), join(field(name), values)) == tuple(values)
