"""Writes exports to disk atomically: a failed export leaves no partial file."""

import hashlib
import re
import secrets
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from kb.core.durability import sync_descriptor
from kb.core.errors import InputError
from kb.model.records.record import Ref

NamedFiles = Iterable[tuple[str, bytes]]

_UNSAFE_CHARACTER = re.compile(r"[^\w.~-]")
_LONGEST_NAME = 50


def is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device, which must be written to and never replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


@contextmanager
def _temporary_path(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`. It replaces `path` if the block raises no error."""
    target = path.resolve()
    draft = target.with_name(f".dianzang-{secrets.token_hex(6)}.part")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from error
    finally:
        if draft.is_dir():
            shutil.rmtree(draft)
        elif draft.exists():
            draft.unlink()


@contextmanager
def open_atomically(path: Path) -> Iterator[BinaryIO]:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if is_stream(path):
        with path.open("wb") as stream:
            yield stream
        return
    with _temporary_path(path) as draft, draft.open("xb") as file:
        yield file
        file.flush()
        sync_descriptor(file.fileno())


def write_files(path: Path, files: NamedFiles) -> None:
    """Write a zip file if the path ends in `.zip`, and a folder otherwise."""
    (_write_zip if path.suffix.lower() == ".zip" else _write_folder)(path, files)


def _write_folder(path: Path, files: NamedFiles) -> None:
    """The folder must be new or empty, because an earlier export may hold records withdrawn since."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path} is in use. Name a new or empty folder, or a .zip file.")
    if path.resolve() == Path.cwd():
        raise InputError("The files need a folder of their own. Name a new one.")
    with _temporary_path(path) as draft:
        draft.mkdir()
        for name, content in files:
            (draft / name).write_bytes(content)


def _write_zip(path: Path, files: NamedFiles) -> None:
    with open_atomically(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)


class FileNames:
    """Gives each record a safe file name, such as `manuscript_MS-102`, unique even if case is ignored."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, ref: Ref) -> str:
        key = _UNSAFE_CHARACTER.sub("_", ref.key)[:_LONGEST_NAME]
        name = f"{ref.profile}_{key}"
        if key != ref.key or name.casefold() in self._taken:
            name += "-" + hashlib.sha256(ref.key.encode()).hexdigest()[:12]
        self._taken.add(name.casefold())
        return name
