"""The maintenance commands: `rebuild`, `backup` and `restore`."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, EXIT_VIOLATIONS, Kb, open_catalogue, progress_bar, warn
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
    incremental: Annotated[
        bool, typer.Option("--incremental", help="PATH is a folder. Copy only the images that it lacks.")
    ] = False,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Back up the whole catalogue, restricted material included. The site keeps running."""
    from kb.staff.backups import back_up, back_up_incrementally

    if path and output:
        raise InputError("Name the backup once: by PATH or by --output.")
    catalogue, target = open_catalogue(kb), path or output or Path()
    if not incremental:
        if target.is_dir():
            target /= f"{catalogue.path.name}-{datetime.now():%Y%m%d-%H%M%S}.zip"
        with _cleaning_up_on_sigterm(), progress_bar() as progress:
            back_up(catalogue, target, progress)
        print(target)
        return
    if not (path or output) or target.is_file() or target.suffix == ".zip":
        raise InputError("--incremental needs a folder, as in: dianzang backup --incremental /srv/backups")
    with _cleaning_up_on_sigterm(), progress_bar() as progress:
        made = back_up_incrementally(catalogue, target, progress)
    print(made.file)
    warn(f"Copied {made.copied:,} of {made.masters:,} image masters.")
    _exit_if_damaged(made.damaged, "copied")


def restore(
    path: Annotated[
        Path, typer.Argument(help="A file that `backup` wrote, or an incremental backup's folder.")
    ],
    kb: Kb = DEFAULT_KB,
) -> None:
    """Make a catalogue from a backup, in a folder that is new or empty."""
    from kb.staff import backups

    catalogue = open_catalogue(kb)
    with _cleaning_up_on_sigterm(), progress_bar() as progress:
        restored = backups.restore(path, catalogue, progress)
    if restored.file != path:
        warn(f"The latest backup is {restored.file}.")
    print(f"Restored {catalogue.ledger.size():,} records to {catalogue.path}.")
    _exit_if_damaged(restored.damaged, "restored")


def _exit_if_damaged(masters: list[Path], action: str) -> None:
    for master in masters:
        warn(f"{master} is damaged or missing, and was not {action}.")
    if masters:
        warn(f"Everything else was {action}. `dianzang images verify` names the records of these images.")
        raise typer.Exit(EXIT_VIOLATIONS)


@contextmanager
def _cleaning_up_on_sigterm() -> Iterator[None]:
    """Treat `kill` and a shutdown like Ctrl-C, so that unfinished files are removed."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
