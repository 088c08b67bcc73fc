from tests.field_reference import FOLDER, pages


def test_the_field_reference_is_as_the_shapes_give_it():
    fresh, kept = pages(), {path.name: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
    stale = sorted(name for name in fresh.keys() | kept.keys() if fresh.get(name) != kept.get(name))
    assert stale == [], "Run `make fields`."


def test_a_row_gives_a_fields_names_rules_and_property():
    [row] = (line for line in pages()["work.md"].splitlines() if line.startswith("| 價格 |"))
    assert "staff only" in row
    assert row.endswith("| `dz:price` |")
