import pytest

from tests.support import load_files


@pytest.fixture
def load_table(tmp_path):
    def load(catalogue, rows):
        (path := tmp_path / "table.csv").write_text(f"典藏登錄號,原標題,拍攝者\n{rows}\n", encoding="utf-8")
        return load_files(catalogue, path, dry_run=True)

    return load


def advice(report):
    return [(each.value, each.message.en) for each in report.findings if each.value]


@pytest.mark.parametrize(
    ("row", "value", "words"),
    [
        ("A,#REF!,", "#REF!", "error"),
        ("A,照片,#NAME?", "#NAME?", "error"),
        ("1.23457E+11,照片,", "1.23457E+11", "rounded"),
        ("A,端\ufffd,", "端\ufffd", "lost"),
        ("1289,照片,", "1289", "00001289"),
    ],
)
def test_damage_is_pointed_out_and_the_row_is_kept(examples, load_table, row, value, words):
    report = load_table(examples, row)
    [(shown, message)] = advice(report)
    assert (report.stored, shown) == (1, value)
    assert words in message


def test_what_only_resembles_damage_is_not(examples, load_table):
    assert advice(load_table(examples, "1E10,#1,\n128,照片,\n007,照片,\n7,照片,")) == []


@pytest.mark.parametrize("twin", ["MS\u00a01", "M\u200bS 1", "\u202aMS 1\u202c"])
def test_keys_that_look_the_same_are_the_same(catalogue, load_table, twin):
    report = load_table(catalogue, f"MS 1,甲,\n{twin},乙,")
    assert ["same record" in each.message.en for each in report.findings if each.is_violation] == [True]
