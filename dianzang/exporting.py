"""Exports for the command line and the Python API: choose the writer and the destination."""

import gzip
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from io import BytesIO
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

from kb.core.errors import InputError
from kb.core.progress import Progress, no_progress
from kb.exports import formats
from kb.exports.files import is_stream, open_atomically, write_files
from loaders.writing.exports import RecordExport
from loaders.writing.formats import CSV, LOADABLE_FORMATS, WRITERS
from loaders.writing.tables import write_csv

if TYPE_CHECKING:
    from kb.catalogue import Catalogue
    from kb.exports.metadata.standard import OnOmission
    from kb.model.profiles.fields import Profile
    from kb.views.view import View


@dataclass(frozen=True, slots=True)
class Job:
    format: str
    catalogue: "Catalogue"
    view: "View"
    profile: str | None
    path: Path | None
    """None means standard output."""
    omit: "OnOmission"
    progress: Progress = no_progress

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
    """Yield standard output, or a file that is created only if the block raises no error."""
    if job.path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif job.suffix == ".zip":
        raise InputError(f"{job.format} is one document, not a zip. To compress it, end its name in .gz.")
    elif job.suffix == ".gz":
        with open_atomically(job.path) as file, gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
            yield cast("IO[bytes]", packed)
    else:
        with open_atomically(job.path) as file:
            yield file


def _write_exchange_format(job: Job) -> None:
    chosen = formats.FORMATS[job.format]
    wants_one_document = job.path is None or job.suffix in (".xml", ".rdf", ".gz") or is_stream(job.path)
    if chosen.write_dump and (wants_one_document or not chosen.write_files):
        pieces = chosen.write_dump(job.view, job.profile, job.omit)
        with _file_of(job) as file:
            file.writelines(pieces)
    elif chosen.write_files and job.path:
        write_files(job.path, chosen.write_files(job.view, job.profile, job.omit))
    else:
        raise InputError(
            f"A {chosen.label} dataset is several files. Name a new folder or a .zip file with -o."
        )


def _write_loadable_format(job: Job) -> None:
    with job.catalogue.ledger.frozen() as ledger:
        records = RecordExport(job.view, ledger, job.profile, job.progress)
        if job.format == CSV:
            _write_csv(job, records)
        else:
            with _file_of(job) as file:
                WRITERS[job.format](records, file)


def _write_csv(job: Job, records: RecordExport) -> None:
    def content(profile: "Profile") -> bytes:
        write_csv(records, profile, held := BytesIO())
        return held.getvalue()

    path, profiles = job.path, records.profiles()
    if path and (job.suffix == ".zip" or path.is_dir() or not (job.suffix or path.exists() or job.profile)):
        write_files(path, ((f"{profile.name}.csv", content(profile)) for profile in profiles))
        return
    # Authority tables can be left out: loading a collection's table recreates them from the names in it.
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
    **{
        name: _write_exchange_format
        for name, each in formats.FORMATS.items()
        if each.write_dump or each.write_files
    },
    **dict.fromkeys(LOADABLE_FORMATS, _write_loadable_format),
}
