import re
from pathlib import Path

from kb.values.names import read_name
from kb.values.places import read_place

MANUAL = Path(__file__).parents[3] / "docs" / "names-and-places.md"


def examples(heading):
    section = MANUAL.read_text(encoding="utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = [[re.findall("`([^`]+)`", cell) for cell in row.split("|")[1:3]] for row in section.splitlines()]
    found = {typed: row[1][0] for row in rows if row and row[1] for typed in row[0]}
    assert len(found) > 5
    return found


def test_the_manuals_names_hold():
    expected = examples("Names")
    assert {text: read_name(text).name for text in expected} == expected


def test_the_manuals_places_hold():
    expected = examples("Places")
    assert {text: " > ".join(read_place(text).chain) for text in expected} == expected
