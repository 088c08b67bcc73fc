"""The maintenance commands: `rebuild`, `backup` and `restore`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, Kb, open_catalogue, progress_bar
from kb.core.errors import InputError


def rebuild(kb: Kb = DEFAULT_KB) -> None:
    """Rebuild the public and staff views from the ledger."""
    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        catalogue.rebuild(progress)
    print(f"Rebuilt the views of {catalogue.ledger.size():,} records.")


def backup(
    path: Annotated[
        Path | None, typer.Argument(help="The zip file to write, or a folder for one named by the time.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as PATH.")] = None,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Write the whole catalogue, restricted material included, to one file. The site keeps running."""
    from kb.staff.backups import back_up

    if path and output:
        raise InputError("Name the backup once: by PATH or by --output.")
    catalogue, target = open_catalogue(kb), path or output or Path()
    if target.is_dir():
        target /= f"{catalogue.path.name}-{datetime.now():%Y%m%d-%H%M%S}.zip"
    with progress_bar() as progress:
        back_up(catalogue, target, progress)
    print(target)


def restore(
    path: Annotated[Path, typer.Argument(help="A file that `backup` wrote.")], kb: Kb = DEFAULT_KB
) -> None:
    """Make a catalogue from a backup, in a folder that is new or empty."""
    from kb.staff import backups

    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        backups.restore(path, catalogue, progress)
    print(f"Restored {catalogue.ledger.size():,} records to {catalogue.path}.")
