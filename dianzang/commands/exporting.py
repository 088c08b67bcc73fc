"""`dianzang export`."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dianzang import exporting
from dianzang.commands.terminal import DEFAULT_KB, Kb, Staff, open_catalogue, progress_bar, warn
from kb.errors import InputError
from kb.progress import silent

if TYPE_CHECKING:
    from kb.exports.metadata.standard import Omission


def export(
    format_name: Annotated[
        str, typer.Argument(metavar="FORMAT", help=f"One of: {', '.join(exporting.FORMATS)}.")
    ],
    staff: Staff = False,
    profile: Annotated[str | None, typer.Option(metavar="P", help="Only this profile's records.")] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A file, in place of standard output. For dacatalog and edm, a new folder or a .zip gets a "
            "file for each record, and for csv one for each profile; cldf needs one.",
        ),
    ] = None,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Write the public records, or all of them, in an exchange format."""
    name, path = exporting.format_named(format_name), None if output == Path("-") else output
    if name == "xlsx" and path is None and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Name a file with -o.")
    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        view = catalogue.view(staff=staff, progress=progress)
    omitted: list[Omission] = []
    with progress_bar() if path else nullcontext(silent) as progress:
        exporting.export(exporting.Job(name, catalogue, view, profile, path, omitted.append, progress))
    for each in omitted:
        warn(f"warning: {each.ref} is left out: it has no {', no '.join(each.missing)}.")
    if not any(map(view.refs, [profile] if profile else view.model.profiles)):
        hint = "" if staff else " --staff includes those that are not public."
        warn(f"warning: there are no records to export.{hint}")
