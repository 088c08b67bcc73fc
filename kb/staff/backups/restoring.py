"""Make a catalogue from a backup."""

import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from kb.catalogue import LEDGER, Catalogue
from kb.core import default_settings
from kb.core.durability import make_folder, sync
from kb.core.errors import CatalogueError, InputError
from kb.core.phrases import Phrase
from kb.core.progress import Progress, no_progress, with_progress
from kb.ledger.database import connect, plain_errors
from kb.staff.accounts import database as accounts
from kb.staff.backups import layout
from kb.staff.backups.masters import copy_masters, size_of

_UNPACKING = ".restoring"


@dataclass(frozen=True, slots=True)
class RestoredBackup:
    file: Path
    damaged: list[Path]
    """The masters of an incremental backup that are damaged or missing. All else was restored."""


def restore(source: Path, catalogue: Catalogue, progress: Progress = no_progress) -> RestoredBackup:
    """Restore a zip file, or a folder's latest incremental backup, into a folder that is new or empty."""
    folder, unpacked = catalogue.path, catalogue.path / _UNPACKING
    if any(path.name not in (_UNPACKING, "lost+found") for path in folder.glob("*")):
        raise InputError(
            Phrase(
                f"{folder} is not empty. Move it away, or name a new folder with --kb.",
                f"{folder} 不是空的。請把它移開，或以 --kb 指定新的資料夾。",
            )
        )
    file = layout.latest_backup(source) if source.is_dir() else source
    with _open_archive(file) as archive, plain_errors(folder):
        shutil.rmtree(unpacked, ignore_errors=True)
        make_folder(unpacked)
        try:
            damaged = _unpack(file, archive, unpacked, progress)
            connect(unpacked / LEDGER).close()
            _move_up(unpacked)
        finally:
            shutil.rmtree(unpacked, ignore_errors=True)
    catalogue.rebuild(progress)
    return RestoredBackup(file, damaged)


@contextmanager
def _open_archive(file: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(file) as archive:
            yield archive
    except OSError as error:
        raise InputError(
            Phrase(f"{file} cannot be read: {error.strerror}.", f"無法讀取 {file}：{error.strerror}。")
        ) from error
    except (BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(
            Phrase(
                f"{file} is damaged, or is not a backup: {error}. Nothing was restored.",
                f"{file} 已損毀，或不是備份：{error}。未還原任何資料。",
            )
        ) from error


def _unpack(file: Path, archive: ZipFile, folder: Path, progress: Progress) -> list[Path]:
    members = [each for each in archive.infolist() if not each.is_dir()]
    listed: list[str] = []
    if layout.MASTER_LIST in archive.namelist():
        members.remove(archive.getinfo(layout.MASTER_LIST))
        listed = archive.read(layout.MASTER_LIST).decode(errors="replace").split()
    _check_names(file, [member.filename for member in members], listed)
    size = sum(member.file_size for member in members) + sum(size_of(file.parent / name) for name in listed)
    if size > shutil.disk_usage(folder).free:
        raise CatalogueError(
            Phrase(
                f"{file} unpacks to {size / 1e6:,.0f} MB, which the disk has no room for.",
                f"{file} 還原後有 {size / 1e6:,.0f} MB，磁碟空間不足。",
            )
        )
    for member in with_progress(members, "Unpacking", progress):
        path = Path(archive.extract(member, folder))
        if member.filename in (accounts.FILE_NAME, default_settings.FILE_NAME):
            path.chmod(0o600)
    for path in folder.rglob("*"):
        sync(path)
    return copy_masters(listed, file.parent, folder, folder, progress)


def _check_names(file: Path, members: list[str], listed: list[str]) -> None:
    unexpected = [name for name in members if not layout.is_catalogue_file(name)]
    unexpected += [name for name in listed if not layout.is_master(name)]
    if unexpected:
        raise InputError(
            Phrase(
                f"{file} is not a backup of a catalogue: it holds {unexpected[0]!r}.",
                f"{file} 不是目錄的備份：其中有 {unexpected[0]!r}。",
            )
        )
    if LEDGER not in members:
        raise InputError(
            Phrase(
                f"{file} is not a backup of a catalogue: it holds no {LEDGER}.",
                f"{file} 不是目錄的備份：其中沒有 {LEDGER}。",
            )
        )
    if listed and not (masters := file.parent / layout.MASTERS).is_dir():
        raise InputError(
            Phrase(
                f"{file} is an incremental backup, and its images belong in {masters}, which is missing. "
                "Restore it from its own folder, or make that folder to restore it without images.",
                f"{file} 是增量備份，影像應在 {masters}，但找不到該資料夾。"
                "請從原本的資料夾還原；若不需要影像，請先建立該資料夾。",
            )
        )


def _move_up(unpacked: Path) -> None:
    """The ledger goes last, because the folder counts as a catalogue once it has one."""
    for path in sorted(unpacked.iterdir(), key=lambda path: path.name == LEDGER):
        path.rename(unpacked.parent / path.name)
        sync(unpacked.parent)
