"""The formats of `dianzang export` that `load` reads back."""

import sys
from io import BytesIO
from typing import TYPE_CHECKING

from dianzang.commands.terminal import progress_bar, warn
from kb.errors import InputError
from kb.progress import silent

if TYPE_CHECKING:
    from dianzang.commands.exporting import Job
    from kb.profiles.fields import Profile
    from loaders.writing.exports import Export


def export_loadable(job: "Job") -> None:
    from loaders.writing import documents, tables
    from loaders.writing.exports import Export

    if job.format == "xlsx" and job.output is None and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Name a file with -o.")
    writers = {"xlsx": tables.write_xlsx, "json": documents.write_json, "xml": documents.write_xml}
    with progress_bar() as progress, job.catalogue.ledger.frozen() as ledger:
        export = Export(job.view, ledger, job.profile, progress if job.output else silent)
        if not any(job.view.refs(profile.name) for profile in export.profiles()):
            hint = " --staff includes those that are not public." if export.is_public else ""
            warn(f"warning: there are no records to export.{hint}")
        if job.format == "csv":
            _write_csv(job, export)
        else:
            with job.file() as file:
                writers[job.format](export, file)


def _write_csv(job: "Job", export: "Export") -> None:
    from kb.exports.files import write_folder, write_zip
    from loaders.writing.tables import write_csv

    def content(profile: "Profile") -> bytes:
        write_csv(export, profile, held := BytesIO())
        return held.getvalue()

    path, profiles = job.output, export.profiles()
    files = ((f"{profile.name}.csv", content(profile)) for profile in profiles)
    if path and path.suffix.lower() == ".zip":
        write_zip(path, files)
    elif path and (path.is_dir() or not (path.suffix or path.exists() or job.profile)):
        write_folder(path, files)
    else:
        # The persons and places that one collection names come back from their names in its table.
        tables = [profile for profile in profiles if not profile.is_authority] or profiles
        if len(tables) > 1:
            names = ", ".join(profile.name for profile in profiles)
            raise InputError(
                f"A CSV file holds one profile. Choose with --profile ({names}), "
                "or name a new folder with -o to get a file for each."
            )
        with job.file() as file:
            for profile in tables:
                write_csv(export, profile, file)
