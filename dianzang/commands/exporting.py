"""`dianzang export`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from dianzang.commands.spreadsheets import export_loadable
from dianzang.commands.terminal import DEFAULT_KB, Kb, Staff, open_catalogue, progress_bar, warn
from kb.errors import InputError

if TYPE_CHECKING:
    from kb.catalogue import Catalogue
    from kb.exports.metadata.standard import Omission
    from kb.views.view import View


@dataclass(frozen=True, slots=True)
class Job:
    format: str
    catalogue: "Catalogue"
    view: "View"
    profile: str | None
    output: Path | None

    @contextmanager
    def file(self) -> Iterator[BinaryIO]:
        """Standard output, or a file that appears only if the block ends well."""
        from kb.exports.files import whole_file

        if self.output is None:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        else:
            with whole_file(self.output) as file:
                yield file


def _dump(job: Job) -> None:
    from kb.exports.files import export_to, pieces_of

    if job.output is None:
        with job.file() as file:
            file.writelines(pieces_of(job.format, job.view, job.profile, _report))
    else:
        export_to(job.output, job.format, job.view, job.profile, _report)


def _cldf(job: Job) -> None:
    from kb.exports.cldf import cldf_files
    from kb.exports.files import write_folder, write_zip

    if job.output is None:
        raise InputError("A CLDF dataset is several files. Name a new folder or a .zip file with -o.")
    write = write_zip if job.output.suffix.lower() == ".zip" else write_folder
    write(job.output, cldf_files(job.view, job.profile))


def _report(omission: "Omission") -> None:
    warn(f"warning: {omission.ref} is left out: it has no {', no '.join(omission.missing)}.")


FORMATS: dict[str, Callable[[Job], None]] = {
    **dict.fromkeys(("turtle", "ntriples", "jsonld", "rdfxml"), _dump),
    **dict.fromkeys(("dc", "dacatalog", "anthropology", "cdwa", "edm", "linked-art"), _dump),
    **dict.fromkeys(("csv", "xlsx", "json", "xml"), export_loadable),
    "cldf": _cldf,
}


def export(
    format_name: Annotated[str, typer.Argument(metavar="FORMAT", help=f"One of: {', '.join(FORMATS)}.")],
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
    name = format_name.lower()
    if name not in FORMATS:
        near = "".join(f" Did you mean {each}?" for each in get_close_matches(name, FORMATS, n=1))
        raise InputError(f"There is no format {format_name!r}.{near} The formats are: {', '.join(FORMATS)}.")
    catalogue = open_catalogue(kb)
    if profile is not None:
        catalogue.model.profile(profile)
    with progress_bar() as progress:
        view = catalogue.view(staff=staff, progress=progress)
    FORMATS[name](Job(name, catalogue, view, profile, None if output == Path("-") else output))
