import json
import os
import subprocess
import sys

import pytest

from dianzang.demo import EXAMPLES


def test_load_reports_in_json_and_makes_the_catalogue_that_the_variable_names(command, tmp_path):
    done = command("load", EXAMPLES / "manuscripts.csv", "--json", env=os.environ | {"DIANZANG_KB": "ours"})
    report = json.loads(done.stdout)
    assert (done.returncode, report["stored"], report["unchanged"], report["rejected"]) == (0, 4, 0, 0)
    assert {"severity", "file", "row", "key", "field", "value", "message"} <= report["findings"][0].keys()
    checked = command("validate", "--kb", tmp_path / "ours", "--json")
    assert len(json.loads(checked.stdout)["findings"]) == len(report["findings"])


def test_a_violation_says_where_and_how_to_mend_it(quick_command, tmp_path):
    (tmp_path / "books.csv").write_text("文書登錄號,館藏題名,保存現況\nA,書,\x1b[2J尚好\n", encoding="utf-8")
    done = quick_command("load", "books.csv")
    assert done.returncode == 1
    for words in ("books.csv, row 2", "保存現況 (Condition", "尚好", "良、可、劣"):
        assert words in done.stderr
    assert "\x1b" not in done.stderr
    assert done.stdout.startswith("0 stored, 0 unchanged, 1 rejected")


@pytest.mark.parametrize(
    "arguments", [("load", "missing.csv"), ("validate",), ("rebuild",), ("serve", "--port", "0"), ("lode",)]
)
def test_what_cannot_be_done_exits_2_with_a_reason(quick_command, tmp_path, arguments):
    done = quick_command(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Error: " in done.stderr
    assert "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_date_reads_a_line_each_from_standard_input(command):
    lines = command("date", "-", input="道光六年\n不明\n").stdout.splitlines()
    assert [json.loads(line)["edtf"] for line in lines] == ["1826", None]


def test_a_date_may_start_with_a_minus_sign(quick_command):
    assert json.loads(quick_command("date", "-0220").stdout)["earliest"] == "-0220-01-01"
    assert quick_command("date", "1941", "--jsno").returncode == 2


def test_a_closed_pipe_is_not_taken_for_violations():
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "dianzang", "date", *["1941"] * 500]
    with os.fdopen(writer, "wb") as output:
        done = subprocess.run(line, stdout=output, stderr=subprocess.PIPE, timeout=300)
    assert (done.returncode, done.stderr) == (2, b"")
