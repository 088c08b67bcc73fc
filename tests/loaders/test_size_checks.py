import json
import tracemalloc

import pytest

from kb.core.errors import InputError
from loaders import limits
from loaders.delimited import read_delimited
from loaders.json_files import parse_json
from loaders.xml_parsing import parse_xml


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    for name, limit in {"SHEET_ROWS": 100, "COLUMNS": 50, "SHEET_CELLS": 2000}.items():
        monkeypatch.setattr(limits, name, limit)


@pytest.mark.parametrize(
    ("read", "start", "repeated"),
    [
        (read_delimited, "sep=,\n", "a\n"),
        (read_delimited, "sep=,\n", "a\r"),
        (read_delimited, "sep=,\n", '="a",="b"\r\n'),
        (read_delimited, "sep=,\n", "a,"),
        (read_delimited, "sep=,\n", '"a\n",'),
        (read_delimited, "sep=,\n", "a," * 40 + "\n"),
        (read_delimited, 'sep=\t\n"unclosed\t', "a\tb\n"),
        (parse_json, "", '{"a":1}\n'),
        (parse_json, "", "12\n"),
        (parse_json, "[", '{"a":1},'),
        (parse_json, '{"items":[', "[],"),
        (parse_json, '{"a":[', '"]",'),
        (parse_xml, "<records>", "<record/>"),
        (parse_xml, "<a><b>", "<c><d>1</d></c>"),
    ],
)
def test_a_table_past_a_limit_is_refused_before_its_cells_are_made(read, start, repeated):
    text = start + repeated * (1_000_000 // len(repeated))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="past the limit"):
            read("a", text)
        assert tracemalloc.get_traced_memory()[1] < 3 * len(text)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("end", ["", "\r\n"])
def test_a_table_at_the_limits_is_read_whatever_its_quoted_cells_hold(end):
    row = ",".join([' "a,b\r\n""c"",d"', '12" jar'] * 10)
    rows = read_delimited("a", "\r\n".join([row] * 100) + end).rows
    assert rows == [['a,b\r\n"c",d', '12" jar'] * 10] * 100


def test_lists_at_the_limit_are_read_whatever_their_strings_hold():
    records = [{"a": ['[{,"\\'] * 100, "b": {}}] * 100
    assert parse_json("a", json.dumps(records)) == [records]
    assert parse_json("a", "\n".join(map(json.dumps, records))) == records
    record = "<r>" + "<v><![CDATA[<v><v>]]></v>" * 100 + "</r>"
    assert len(parse_xml("a", f"<records>{record * 100}</records>")) == 100


def test_rows_between_two_stray_quotation_marks_are_counted():
    with pytest.raises(InputError, match="reaches row 101 "):
        read_delimited("a", 'sep=\t\n"a\tb\n' + "a\tb\n" * 1000 + '12" jar\tb')
