import re
from pathlib import Path

import pytest
from rdflib import Graph

import dianzang
from dianzang.demo import EXAMPLES


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names := {})
    assert "破地獄經" in capsys.readouterr().out
    assert isinstance(names["graph"], Graph)
    assert len(names["graph"]) > 100


def test_only_staff_get_restricted_records(examples):
    catalogue = dianzang.open(examples.path)
    question = 'ASK { [] dz:key "MS-182" }'
    assert not catalogue.query(question).askAnswer
    assert catalogue.query(question, staff=True).askAnswer
    assert "MS-182" not in catalogue.graph().serialize(format="nt")
    assert "MS-182" in catalogue.graph(staff=True).serialize(format="nt")


def test_failures_are_the_packages_own_errors(examples, tmp_path):
    with pytest.raises(dianzang.DianzangError, match="no catalogue"):
        dianzang.open(tmp_path / "none").validate()
    with pytest.raises(dianzang.QueryError):
        dianzang.open(examples.path).query("SELECT {")
