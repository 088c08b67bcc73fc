import pytest
from hypothesis import given
from hypothesis import strategies as st

from loaders.workbooks.number_formats import BUILT_IN, build_formatter

MARCH_14_2003 = 37694


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (1289, "General", "1289"),
        (0.1 + 0.2, "General", "0.3"),
        (9939339473506420000, "General", "9939339473506420000"),
        (1289, "00000000", "00001289"),
        (1289, "00", "1289"),
        (102, '"MS-"0000', "MS-0102"),
        (61289, r"0\-0\-0000", "0-6-1289"),
        (17.5, "0.00", "17.50"),
        (2.675, "0.00", "2.68"),
        (17.5, "0.0#", "17.5"),
        (17, "0.##", "17"),
        (-4525.4, '#,##0" KB";[Red](#,##0)', "-4525 KB"),
        (9.5, 'General" cm"', "9.5 cm"),
        (0.256, "0.0%", "25.6%"),
        (1200, "[$NT$-404]#,##0_)", "NT$1200"),
        (123456, "0.00E+00", "123456"),
        (0.25, "# ?/?", "0.25"),
        (7, "@", "7"),
        (MARCH_14_2003, BUILT_IN[14], "2003-03-14"),
        (MARCH_14_2003, "d/m/yy", "2003-03-14"),
        (MARCH_14_2003, "yy/mm/dd", "2003-03-14"),
        (MARCH_14_2003, "mmm-yy", "2003-03"),
        (MARCH_14_2003, "YYYY", "2003"),
        (MARCH_14_2003, "yyyy/m/d;@", "2003/3/14"),
        (MARCH_14_2003, 'yyyy"年"mm"月"', "2003年03月"),
        (MARCH_14_2003, 'm"月"d"日"', "3月14日"),
        (MARCH_14_2003, '[$-404]ggge"年"m"月"d"日"', "民國92年3月14日"),
        (MARCH_14_2003, "[$-404]e/m/d", "2003-03-14"),
        (MARCH_14_2003, "[$-F800]dddd, mmmm dd, yyyy", "2003-03-14"),
        (MARCH_14_2003 + 0.76, "yyyy/m/d h:mm AM/PM", "2003-03-14 18:14"),
        (0.5, "h:mm", "12:00"),
        (1.5, "[h]:mm:ss", "36:00:00"),
        (1, "yyyy-mm-dd", "1900-01-01"),
        (61, "yyyy-mm-dd", "1900-03-01"),
        (1e12, "yyyy-mm-dd", "1000000000000"),
    ],
)
def test_a_number_is_read_as_shown(number, code, text):
    assert build_formatter(code)(number) == text


def test_the_1904_date_system():
    assert build_formatter("yyyy-mm-dd", from_1904=True)(MARCH_14_2003 - 1462) == "2003-03-14"


@given(st.text('0#?.,%;"\\_*[]$-/@ymdhse年', max_size=12), st.floats())
def test_no_format_and_no_number_raises(code, number):
    assert isinstance(build_formatter(code)(number), str)
