"""`dianzang export`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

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


def _rdf(job: Job) -> None:
    from kb.exports.formats import RDF_DUMPS

    with job.file() as file:
        file.writelines(RDF_DUMPS[job.format].stream(job.view, job.profile))


def _one_document(job: Job) -> None:
    from kb.exports.formats import STANDARDS

    with job.file() as file:
        file.writelines(STANDARDS[job.format].stream(job.view, job.profile, _report))


def _file_a_record(job: Job) -> None:
    from kb.exports.files import FileNames, write_folder, write_zip
    from kb.exports.formats import STANDARDS

    if job.output is None or job.output.suffix.lower() in (".xml", ".rdf"):
        _one_document(job)
        return
    standard, names = STANDARDS[job.format], FileNames()
    records = standard.records(job.view, job.profile, _report)
    write = write_zip if job.output.suffix.lower() == ".zip" else write_folder
    write(job.output, ((f"{names.of(record.ref)}.xml", standard.file(record)) for record in records))


def _report(omission: "Omission") -> None:
    warn(f"warning: {omission.ref} is left out: it has no {', no '.join(omission.missing)}.")


FORMATS: dict[str, Callable[[Job], None]] = {
    "turtle": _rdf,
    "ntriples": _rdf,
    "jsonld": _rdf,
    "rdfxml": _rdf,
    "dc": _one_document,
    "dacatalog": _file_a_record,
    "anthropology": _one_document,
    "cdwa": _one_document,
    "edm": _file_a_record,
    "linked-art": _one_document,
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
            "file for each record.",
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
