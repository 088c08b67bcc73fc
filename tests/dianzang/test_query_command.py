import json

import pytest


@pytest.fixture
def query(command, examples):
    return lambda *arguments, **options: command("query", *arguments, "--kb", examples.path, **options)


def test_a_name_with_parameters_gives_a_table(query):
    done = query("works-by-person", "name=和力民")
    assert done.stdout.split()[:3] == ["work", "title", "collection"]
    assert "manuscript/MS-102  破地獄經" in done.stdout
    assert done.stderr == "3 rows.\n"


def test_a_file_and_standard_input_and_the_staff_view(query, tmp_path):
    question = 'ASK { [] dz:key "MS-182" }'
    (tmp_path / "ask.rq").write_text(question, encoding="utf-8-sig")
    assert json.loads(query("ask.rq", "--format", "json").stdout)["boolean"] is False
    assert json.loads(query("-", "--format", "json", "--staff", input=question).stdout)["boolean"] is True


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["works-by-persons"], "Did you mean works-by-person?"),
        (["works-by-person"], "needs the parameter name"),
        (["ASK {}", "--format", "turtle"], "these formats only"),
    ],
)
def test_what_cannot_be_asked_exits_2(query, arguments, reason):
    done = query(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert reason in done.stderr
