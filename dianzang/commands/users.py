"""The `user` commands, which manage staff accounts."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, AsJson, Kb, open_catalogue, print_json, warn
from kb.staff.accounts.roles import Role

if TYPE_CHECKING:
    from kb.staff.accounts.users import UserStore

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Manage staff accounts.")

UserNameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The user's name.")]


@app.command()
def add(
    name: UserNameArgument,
    role: Annotated[Role, typer.Option(help="What the user may do.")] = Role.CATALOGUER,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    password, catalogue = _password(), open_catalogue(kb)
    if not catalogue.exists:
        with catalogue.writing(name, ""):
            warn(f"Made an empty catalogue in {catalogue.path}.")
    user = _users(kb).add(name, role, password)
    print(f"Added {user.name} as {user.role}.")


@app.command("list")
def list_users(as_json: AsJson = False, kb: Kb = DEFAULT_KB) -> None:
    """List the users and their roles."""
    users = _users(kb).all()
    if as_json:
        print_json([{"name": user.name, "role": user.role} for user in users])
    else:
        print("".join(f"{user.name}\t{user.role}\n" for user in users), end="")


@app.command()
def passwd(name: UserNameArgument, kb: Kb = DEFAULT_KB) -> None:
    """Give a user a new password. Their sessions and tokens end."""
    users = _users(kb)
    users.set_password(users.named(name).name, _password())
    print(f"Changed the password of {name}.")


@app.command()
def role(name: UserNameArgument, role: Role, kb: Kb = DEFAULT_KB) -> None:
    """Give a user another role."""
    _users(kb).set_role(name, role)
    print(f"{name} is now {role}.")


@app.command()
def token(
    name: UserNameArgument,
    label: Annotated[str, typer.Option(help="What the token is for.")] = "script",
    days: Annotated[int, typer.Option(help="How long it lasts.")] = 90,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Print a new API token. A script that uses it acts as this user."""
    from kb.staff.accounts.credentials import CredentialStore

    user, catalogue = _users(kb).named(name), open_catalogue(kb)
    print(CredentialStore(catalogue.path, catalogue.settings).issue_token(user, label, days))


@app.command()
def suspend(name: UserNameArgument, kb: Kb = DEFAULT_KB) -> None:
    """Stop a user from logging in. Their sessions and tokens end."""
    _users(kb).suspend(name)
    print(f"Suspended {name}.")


@app.command()
def resume(name: UserNameArgument, kb: Kb = DEFAULT_KB) -> None:
    """Let a suspended user log in again."""
    _users(kb).resume(name)
    print(f"{name} can log in again.")


@app.command()
def remove(name: UserNameArgument, kb: Kb = DEFAULT_KB) -> None:
    """Remove a user. Their sessions and tokens end; the history keeps their name."""
    _users(kb).remove(name)
    print(f"Removed {name}.")


def _users(kb: Path) -> "UserStore":
    from kb.staff.accounts.users import UserStore

    catalogue = open_catalogue(kb)
    catalogue.require()
    return UserStore(catalogue.path)


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")
