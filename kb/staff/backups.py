"""Back up a catalogue to a zip file, and restore it. Views and pyramids are left out and rebuilt."""

import os
import re
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from kb.catalogue import BASE_URL, LEDGER, PROFILES, Catalogue
from kb.core import settings
from kb.core.errors import CatalogueError, InputError
from kb.core.progress import Progress, no_progress, with_progress
from kb.ledger.database import connect, plain_errors
from kb.staff.accounts import database as accounts

_DATABASES = (LEDGER, accounts.FILE_NAME)
_FILES = (settings.FILE_NAME, BASE_URL)
_MASTERS = "images/masters"
_MASTER = re.compile(f"{_MASTERS}/[0-9a-f]{{2}}/[0-9a-f]{{64}}")
_UNPACKING = ".restoring"


def back_up(catalogue: Catalogue, target: Path, progress: Progress = no_progress) -> None:
    """Write a backup of the catalogue. It takes no lock, so readers and writers can continue."""
    catalogue.ledger.head()  # Raises if the folder is not a catalogue, or has a newer format.
    if target.exists():
        raise InputError(f"{target} exists already. Give the backup another name.")
    try:
        with TemporaryDirectory(prefix=f".{target.name}-", dir=target.parent) as name:
            draft = Path(name, "backup.zip")
            draft.touch(0o600)
            with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
                _pack(catalogue.path, archive, Path(name), progress)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            draft.rename(target)
    except (OSError, sqlite3.Error) as error:
        reason = getattr(error, "strerror", None) or error
        raise CatalogueError(f"The backup {target} cannot be made: {reason}.") from error


def _pack(folder: Path, archive: ZipFile, workspace: Path, progress: Progress) -> None:
    for name in (name for name in _DATABASES if (folder / name).exists()):
        with (
            closing(sqlite3.connect(folder / name)) as live,
            closing(sqlite3.connect(workspace / name)) as copy,
        ):
            live.backup(copy)
        archive.write(workspace / name, name)
        (workspace / name).unlink()
    # Listed after the ledger is copied: a master is stored before the record that names it.
    paths = [*(folder / name for name in _FILES), *folder.glob(f"{PROFILES}/**/*")]
    paths += sorted(folder.glob(f"{_MASTERS}/*/*"))
    for path in with_progress([path for path in paths if path.is_file()], "Copying files", progress):
        name = path.relative_to(folder).as_posix()
        if _is_backup_member(name):
            archive.write(path, name, ZIP_STORED if _MASTER.fullmatch(name) else ZIP_DEFLATED)


def restore(source: Path, catalogue: Catalogue, progress: Progress = no_progress) -> None:
    """Unpack a backup into a folder that is new or empty, and make its views."""
    folder, unpacked = catalogue.path, catalogue.path / _UNPACKING
    if any(path.name not in (_UNPACKING, "lost+found") for path in folder.glob("*")):
        raise InputError(f"{folder} is not empty. Move it away, or name a new folder with --kb.")
    with _open_archive(source) as archive, plain_errors(folder):
        shutil.rmtree(unpacked, ignore_errors=True)
        unpacked.mkdir(parents=True)
        try:
            _unpack(source, archive, unpacked, progress)
            connect(unpacked / LEDGER).close()
            # Move the ledger last, because the folder counts as a catalogue once it has one.
            for path in sorted(unpacked.iterdir(), key=lambda path: path.name == LEDGER):
                path.rename(folder / path.name)
        finally:
            shutil.rmtree(unpacked, ignore_errors=True)
    catalogue.rebuild(progress)


@contextmanager
def _open_archive(source: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(source) as archive:
            yield archive
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}.") from error
    except (BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(
            f"{source} is damaged, or is not a backup: {error}. Nothing was restored."
        ) from error


def _unpack(source: Path, archive: ZipFile, folder: Path, progress: Progress) -> None:
    members: list[ZipInfo] = [member for member in archive.infolist() if not member.is_dir()]
    names = [member.filename for member in members]
    if unexpected := next((name for name in names if not _is_backup_member(name)), None):
        raise InputError(f"{source} is not a backup of a catalogue: it holds {unexpected!r}.")
    if LEDGER not in names:
        raise InputError(f"{source} is not a backup of a catalogue: it holds no {LEDGER}.")
    if (size := sum(member.file_size for member in members)) > shutil.disk_usage(folder).free:
        raise CatalogueError(f"{source} unpacks to {size / 1e6:,.0f} MB, which the disk has no room for.")
    for member in with_progress(members, "Unpacking", progress):
        path = Path(archive.extract(member, folder))
        if member.filename in (accounts.FILE_NAME, settings.FILE_NAME):
            path.chmod(0o600)


def _is_backup_member(name: str) -> bool:
    parts = PurePosixPath(name).parts
    is_profile = len(parts) > 1 and parts[0] == PROFILES and ".." not in parts
    return is_profile or name in (*_DATABASES, *_FILES) or _MASTER.fullmatch(name) is not None
