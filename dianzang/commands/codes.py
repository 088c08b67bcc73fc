"""The `code` commands, which add to the code tables."""

from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, Kb, open_catalogue
from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.staff.accounts.roles import Role, User

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="List code tables, and add codes.")

TableName = Annotated[str, typer.Argument(metavar="TABLE", help="A name that `code list` prints.")]


@app.command("list")
def list_codes(
    table: Annotated[str | None, typer.Argument(metavar="TABLE")] = None, kb: Kb = DEFAULT_KB
) -> None:
    """List the code tables, or the codes of one."""
    from kb.staff.workflow.code_tables import find_code_table, list_code_tables

    model = open_catalogue(kb).model
    if table:
        print("\n".join(code.label.both for code in find_code_table(model, table).codes.codes))
    else:
        print("\n".join(f"{name}\t{each.label.both}" for name, each in list_code_tables(model).items()))


@app.command()
def add(
    table: TableName,
    name: Annotated[str, typer.Argument(help="The code's name in Chinese.")],
    english: Annotated[str, typer.Option(help="Its name in English.")] = "",
    broader: Annotated[str, typer.Option(help="The name of the code that it goes under.")] = "",
    kb: Kb = DEFAULT_KB,
) -> None:
    """Add a code. Records that have its name as text get the code."""
    from dianzang.api import local_user
    from kb.staff.workflow.code_tables import add_code, find_code_table

    catalogue, user = open_catalogue(kb), User(local_user(), Role.ADMIN)
    found = find_code_table(catalogue.model, table)
    if (parent := found.codes.find(broader)) is None and broader:
        raise InputError(f"{found.name} has no code {broader!r}.")
    if not catalogue.exists:
        with catalogue.writing(user.name, ""):
            pass
    code = add_code(catalogue, user, table, Phrase(english, name), parent.iri if parent else "")
    print(f"Added {code.label.both} to {found.name}.")
