from pathlib import Path

import pytest

import loaders
from kb.model.profiles.model import Model
from kb.model.profiles.sources import ModelSources
from kb.model.records.rows import Entries


def _plain(cells):
    return {
        field.name.zh: [_plain(entry) for entry in held.by_position.values()]
        if isinstance(held, Entries)
        else list(held)
        for field, held in cells.items()
    }


class Outcome:
    """What a file gave, in plain lists and dictionaries."""

    def __init__(self, rows):
        self.rows = rows.rows
        self.records = [_plain(row.cells) for row in rows.rows]
        self.findings = [*rows.findings, *(finding for row in rows.rows for finding in row.findings)]
        self.of_the_file = rows.findings

    def values(self, name):
        return [record[name] for record in self.records]


@pytest.fixture(scope="session")
def jar_model():
    """The built-in profiles, and a made-up one for jars."""
    return Model(ModelSources.read([Path(__file__).with_name("jar.ttl")]))


@pytest.fixture
def read_paths(jar_model):
    return lambda *paths, **options: Outcome(loaders.read(paths, jar_model, loaders.Options(**options)))


@pytest.fixture
def read_file(tmp_path, read_paths):
    """Saves text or bytes under a name, and reads it. `map` is the text of a map file."""

    def read(content, name="table.csv", map=None, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if map is not None:
            options["map_file"] = tmp_path / "map.toml"
            options["map_file"].write_text(map, encoding="utf-8")
        return read_paths(path, **options)

    return read
