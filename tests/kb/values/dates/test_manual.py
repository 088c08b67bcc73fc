import re
from pathlib import Path

from kb.values.dates import DateFinding, read_date

MANUAL = Path(__file__).parents[4] / "docs" / "dates.md"


def test_the_manuals_examples_hold():
    expected = {}
    for row in MANUAL.read_text(encoding="utf-8").splitlines():
        cells = [re.findall("`([^`]+)`", cell) for cell in row.split("|")[1:-1]]
        if len(cells) == 3 and cells[1]:
            expected |= dict.fromkeys(cells[1], (cells[0] or cells[2])[0])
    assert set(DateFinding) < set(expected.values())
    assert {text: read_date(text).finding or read_date(text).edtf for text in expected} == expected
