"""The manual names every command, option and setting, and its links lead somewhere."""

import re
from pathlib import Path

import pytest
import typer.main

from dianzang.cli import app
from kb.core.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "README.zh-Hant.md",
    ROOT / "CONTRIBUTING.md",
    *sorted((ROOT / "docs").rglob("*.md")),
]


def commands(group, above=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        else:
            yield above + name, {each.opts[0] for each in command.params if each.opts[0][0] == "-"} - {"--kb"}


def test_the_table_of_commands_is_the_command_line():
    rows = re.findall(
        r"^\| `([a-z ]+?)(?: [A-Z\[].*?)?` \|(.*?)\|", (ROOT / "docs/commands.md").read_text("utf-8"), re.M
    )
    documented = {name: set(re.findall(r"--[a-z-]+", options)) for name, options in rows}
    assert documented == dict(commands(typer.main.get_command(app)))


def test_the_table_of_settings_has_each_one():
    cells = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/settings.md").read_text("utf-8"), re.M)
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == set(Settings.model_fields)


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\((docs/[^)#]+)", PAGES[0].read_text("utf-8")))
    assert {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")} - linked == set()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    links = (link.partition("#") for link in re.findall(r"\]\(([^):\s]+)\)", text))
    targets = [(page.parent / path if path else page, anchor) for path, _, anchor in links]
    assert [
        (path, anchor)
        for path, anchor in targets
        if not path.exists() or anchor not in ("", *(anchors(path) if anchor else ()))
    ] == []


def test_the_files_that_contributing_names_exist():
    named = re.findall(r"`(\w+/[\w/.-]*)`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    assert len(named) > 15
    assert [path for path in named if "/x/" not in path and not (ROOT / path).exists()] == []
