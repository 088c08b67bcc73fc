import pytest

from loaders import limits


def test_an_empty_cell_clears_and_an_absent_column_does_not(read_file):
    assert read_file("罐號,罐名\nJ1,").records == [{"罐號": ["J1"], "罐名": []}]


def test_numbered_and_repeated_headers_fill_a_groups_entries(read_file):
    entries = [[{"修復者": ["甲"], "工作": ["補"]}, {"修復者": ["乙"], "工作": ["洗"]}]]
    numbered = read_file("罐號,修復[2]-修復者,修復[2]-工作,修復-修復者,修復[1]-工作\nJ1,乙,洗,甲,補")
    assert numbered.values("修復") == entries
    assert read_file("罐號,修復者,工作,修復者,工作\nJ1,甲,補,乙,洗").values("修復") == entries


def test_two_columns_for_one_field_lose_nothing(read_file):
    found = read_file("罐號,釉色[2],釉色[1],罐名,罐名\nJ1,白,青、紅,甲,乙")
    assert found.values("釉色") == [["青", "紅", "白"]]
    assert found.values("罐名") == [["甲", "乙"]]


def test_a_groups_own_column_fills_its_main_field_or_is_refused(read_file):
    found = read_file("罐號,修復,陳列\nJ1,和才,東廳")
    assert found.values("修復") == [[{"修復者": ["和才"]}]]
    [finding] = found.rows[0].findings
    assert finding.is_violation
    assert finding.value == "東廳"


def test_an_unknown_column_with_data_stops_the_load_and_names_the_nearest(read_file):
    [finding] = read_file("罐號,罐名,燒製日,空的,#memo\nJ1,a,1900,,x\nJ2,b,1901,,y").of_the_file
    assert finding.is_violation
    assert (finding.value, finding.row) == ("燒製日", 1)
    assert "燒製日期 (Fired)" in finding.message.en
    assert "燒製日期" in finding.message.zh


def test_a_derived_column_is_left_unread_with_a_warning(read_file):
    found = read_file("文書登錄號,翻譯者,相關影像檔名\nA,和才,a.tif")
    assert [finding.is_violation for finding in found.findings] == [False]
    assert "相關影像檔名" not in found.records[0]


def test_a_cell_under_no_header_rejects_its_row(read_file):
    first, second = read_file("罐號,罐名\nJ1,blue, white\nJ2,red").rows
    assert "C2" in first.findings[0].message.en
    assert first.findings[0].is_violation
    assert not second.findings


@pytest.mark.parametrize("footer", ["合計,2,30", "共 2 筆,,", "製表人：和才,,", "Total,,2"])
def test_a_footer_is_reported_and_not_loaded(read_file, footer):
    found = read_file(f"罐號,罐名,櫃位\nJ1,a,1\n罐號,罐名,櫃位\nTotal-7,b,2\n{footer}")
    assert found.values("罐號") == [["J1"], ["Total-7"]]
    assert [(finding.is_violation, finding.row) for finding in found.findings] == [(False, 5)]


def test_a_row_of_units_is_no_record(read_file):
    assert read_file("罐號,罐名,櫃位\n-,,(cm)\nJ1,a,1").values("罐號") == [["J1"]]


def test_a_cell_past_the_limit_rejects_its_row(read_file):
    longest = "x" * limits.CELL_CHARACTERS
    first, second = read_file(f"罐號,故事\nJ1,{longest}\nJ2,{longest}x").rows
    assert not first.findings
    assert "1,000,000" in second.findings[0].message.en
    assert len(second.findings[0].value) < 100
