"""Exports from the command line and from Python: which writer a format goes to, and where it writes."""

import gzip
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from io import BytesIO
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

from kb.errors import InputError
from kb.progress import Progress, silent

if TYPE_CHECKING:
    from kb.catalogue import Catalogue
    from kb.exports.metadata.standard import OnOmission
    from kb.profiles.fields import Profile
    from kb.views.view import View
    from loaders.writing.exports import Export


@dataclass(frozen=True, slots=True)
class Job:
    format: str
    catalogue: "Catalogue"
    view: "View"
    profile: str | None
    path: Path | None
    """None stands for standard output."""
    omit: "OnOmission"
    progress: Progress = silent

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""


def format_named(name: str) -> str:
    if name.lower() not in FORMATS:
        near = "".join(f" Did you mean {each}?" for each in get_close_matches(name.lower(), FORMATS, n=1))
        raise InputError(f"There is no format {name!r}.{near} The formats are: {', '.join(FORMATS)}.")
    return name.lower()


def export(job: Job) -> None:
    if job.profile is not None:
        job.view.model.profile(job.profile)
    if job.format == "xlsx" and job.suffix in (".csv", ".gz", ".xls", ".zip"):
        raise InputError(f"Excel would not open a workbook named {job.path}. End its name in .xlsx.")
    if job.format != "xlsx" and job.suffix == ".xlsx":
        raise InputError(f"{job.format} is not a workbook. Export xlsx, or give {job.path} another name.")
    FORMATS[job.format](job)


@contextmanager
def _file_of(job: Job) -> Iterator[IO[bytes]]:
    """Standard output, or a file that appears only if the block ends well."""
    from kb.exports.files import whole_file

    if job.path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif job.suffix == ".zip":
        raise InputError(f"{job.format} is one document, not a zip. To compress it, end its name in .gz.")
    elif job.suffix == ".gz":
        with whole_file(job.path) as file, gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
            yield cast("IO[bytes]", packed)
    else:
        with whole_file(job.path) as file:
            yield file


def _dump(job: Job) -> None:
    from kb.exports.formats import DUMP_FORMATS, STANDARDS

    if job.format in STANDARDS:
        pieces = STANDARDS[job.format].stream(job.view, job.profile, job.omit)
    else:
        pieces = DUMP_FORMATS[job.format].stream(job.view, job.profile)
    with _file_of(job) as file:
        file.writelines(pieces)


def _file_a_record(job: Job) -> None:
    """As these formats' aggregators take them, unless the path asks for one document."""
    from kb.exports.files import FileNames, is_stream, write_files
    from kb.exports.formats import STANDARDS

    if job.path is None or job.suffix in (".xml", ".rdf", ".gz") or is_stream(job.path):
        _dump(job)
        return
    standard, names = STANDARDS[job.format], FileNames()
    records = standard.records(job.view, job.profile, job.omit)
    write_files(job.path, ((f"{names.of(record.ref)}.xml", standard.file(record)) for record in records))


def _cldf(job: Job) -> None:
    from kb.exports.cldf import cldf_files
    from kb.exports.files import write_files

    if job.path is None:
        raise InputError("A CLDF dataset is several files. Name a new folder or a .zip file with -o.")
    write_files(job.path, cldf_files(job.view, job.profile))


def _loadable(job: Job) -> None:
    from loaders.writing import documents, tables
    from loaders.writing.exports import Export

    writers = {"xlsx": tables.write_xlsx, "json": documents.write_json, "xml": documents.write_xml}
    with job.catalogue.ledger.frozen() as ledger:
        records = Export(job.view, ledger, job.profile, job.progress)
        if job.format == "csv":
            _write_csv(job, records)
        else:
            with _file_of(job) as file:
                writers[job.format](records, file)


def _write_csv(job: Job, records: "Export") -> None:
    from kb.exports.files import write_files
    from loaders.writing.tables import write_csv

    def content(profile: "Profile") -> bytes:
        write_csv(records, profile, held := BytesIO())
        return held.getvalue()

    path, profiles = job.path, records.profiles()
    if path and (job.suffix == ".zip" or path.is_dir() or not (job.suffix or path.exists() or job.profile)):
        write_files(path, ((f"{profile.name}.csv", content(profile)) for profile in profiles))
        return
    # The persons and places that one collection names come back from their names in its table.
    tables = [profile for profile in profiles if not profile.is_authority] or profiles
    if len(tables) > 1:
        names = ", ".join(profile.name for profile in profiles)
        raise InputError(
            f"A CSV file holds one profile. Choose with --profile ({names}), "
            "or name a new folder with -o to get a file for each."
        )
    with _file_of(job) as file:
        for profile in tables:
            write_csv(records, profile, file)


FORMATS: dict[str, Callable[[Job], None]] = {
    **dict.fromkeys(("turtle", "ntriples", "jsonld", "rdfxml"), _dump),
    **dict.fromkeys(("dc", "anthropology", "cdwa", "linked-art"), _dump),
    **dict.fromkeys(("dacatalog", "edm"), _file_a_record),
    **dict.fromkeys(("csv", "xlsx", "json", "xml"), _loadable),
    "cldf": _cldf,
}
