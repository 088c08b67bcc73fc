"""The `template` command."""

from pathlib import Path
from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, Kb, open_catalogue
from kb.core.errors import InputError


def template(
    profile: Annotated[str, typer.Argument(metavar="PROFILE", help="Such as manuscript.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="A file or a folder. [default: PROFILE.xlsx]"),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if there is one.")] = False,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Write an empty Excel workbook for entering records."""
    from loaders.writing import templates

    model = open_catalogue(kb).model
    content = templates.template(model.profile(profile), model)
    path = output or Path()
    path = path / f"{profile}.xlsx" if path.is_dir() else path
    # A template that is already there has probably been filled in.
    if path.is_file() and path.stat().st_size and not force and path.read_bytes() != content:
        raise InputError(f"{path} is already there. Name another file with -o, or replace it with --force.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    print(path)
