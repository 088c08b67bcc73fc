import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.core.errors import InputError
from loaders.delimited import read_delimited


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "，", "^"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_separator_and_line_end(read_file, separator, newline):
    text = io.StringIO()
    rows = [["罐號", "故事"], ["J1", "a,b;c|d，e,f,g"], ["J2", "one\ntwo"]]
    csv.writer(text, delimiter=separator, lineterminator=newline, quoting=csv.QUOTE_ALL).writerows(rows)
    assert read_file(text.getvalue()).values("故事") == [["a,b;c|d，e,f,g"], ["one\ntwo"]]


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("sep=/\n罐號/罐名\nJ1/a,b,c", "a,b,c"),
        ("罐號、罐名\nJ1、青花", "青花"),
        ('="罐號",="罐名"\n="J1",="a,""b"""', 'a,"b"'),
        ('罐號,罐名\nJ1,"=""007"""', "007"),
        ('罐號,罐名\nJ1,"x,=""y"",z"', 'x,="y",z'),
        ('罐號, 罐名\nJ1, "a, b" \n', "a, b"),
        ('罐號\t罐名\nJ1\t"Blue" jar', '"Blue" jar'),
        ('罐號,罐名\nJ1,12" jar', '12" jar'),
        ("罐號,罐名\nJ1,'=1+1", "=1+1"),
        ("罐號,罐名\nJ1,''=1+1", "'=1+1"),
        ("罐號,罐名\nJ1,'Tis a jar", "'Tis a jar"),
        ("罐號,罐名\nJ1,青花\n\x1a", "青花"),
        ("```csv\n罐號,罐名\nJ1,青花\n```\n", "青花"),
    ],
)
def test_cells_as_programs_write_them(read_file, text, title):
    assert read_file(text).records == [{"罐號": ["J1"], "罐名": [title]}]


def test_an_unclosed_quote_does_not_swallow_the_rows_after_it(read_file):
    with pytest.raises(InputError, match="row 3: a quotation mark"):
        read_file('罐號,罐名\nJ1,a\nJ2,"b\nJ3,c\n')


def test_a_small_file_cannot_make_a_vast_table(read_file):
    with pytest.raises(InputError, match="past the limit"):
        read_file("罐號,罐名" + "," * 16_000 + "\nJ1,a" * 5000)


def test_a_picture_is_not_a_table(read_file):
    with pytest.raises(InputError, match="not a text file"):
        read_file(bytes(range(32)) * 9 + b"x")


@given(st.lists(st.lists(st.text('a甲,;"\n\t |', max_size=6), min_size=3, max_size=3), max_size=5))
def test_what_the_csv_module_writes_is_read_back(rows):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([["x", "y", "z"], *rows])
    assert read_delimited("a.csv", text.getvalue()).rows[1:] == rows
