"""The `export` command."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperArgument, TyperCommand

from dianzang.commands.terminal import DEFAULT_KB, Kb, Staff, open_catalogue, progress_bar, warn
from kb.core.errors import InputError
from kb.core.progress import no_progress

if TYPE_CHECKING:
    from kb.exports.metadata.standard import Omission


class ExportCommand(TyperCommand):
    """Lists the formats only when help is shown: importing their table would slow every other command."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from dianzang.exporting import FORMATS

        for parameter in self.params:
            if isinstance(parameter, TyperArgument):
                parameter.help = f"One of: {', '.join(FORMATS)}."
        super().format_help(ctx, formatter)


def export(
    format_name: Annotated[str, typer.Argument(metavar="FORMAT")],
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
    from dianzang import exporting

    name, path = exporting.format_named(format_name), None if output == Path("-") else output
    if name == "xlsx" and path is None and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Name a file with -o.")
    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        view = catalogue.view(staff=staff, progress=progress)
    omitted: list[Omission] = []
    with progress_bar() if path else nullcontext(no_progress) as progress:
        exporting.export(exporting.Job(name, catalogue, view, profile, path, omitted.append, progress))
    for each in omitted:
        warn(f"warning: {each.ref} is left out: it has no {', no '.join(each.missing)}.")
    if not any(map(view.refs, [profile] if profile else view.model.profiles)):
        hint = "" if staff else " --staff includes those that are not public."
        warn(f"warning: there are no records to export.{hint}")
