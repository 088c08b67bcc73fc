"""Exports on disk. Each appears whole or not at all."""

import hashlib
import os
import re
import secrets
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from kb.errors import InputError
from kb.exports.dumps import gzipped
from kb.exports.formats import DUMP_FORMATS, STANDARDS
from kb.exports.metadata.standard import OnOmission
from kb.records.record import Ref
from kb.views.view import View

NamedFiles = Iterable[tuple[str, bytes]]

_UNSAFE_IN_A_NAME = re.compile(r"[^\w.~-]")
_LONGEST_NAME = 50
# Their aggregators take a file for each record.
_FILE_A_RECORD = ("dacatalog", "edm")


def pieces_of(format_name: str, view: View, profile: str | None, omit: OnOmission) -> Iterator[bytes]:
    """A dump as one document."""
    if format_name in STANDARDS:
        return STANDARDS[format_name].stream(view, profile, omit)
    if format_name not in DUMP_FORMATS:
        raise InputError(f"There is no dump format {format_name!r}. Choose from: {', '.join(DUMP_FORMATS)}.")
    return DUMP_FORMATS[format_name].stream(view, profile)


def export_to(path: Path, format_name: str, view: View, profile: str | None, omit: OnOmission) -> None:
    """The path's ending picks the form: one document, the same gzipped, or a zip or folder of records."""
    suffix = path.suffix.lower()
    is_stream = path.exists() and not (path.is_file() or path.is_dir())
    if format_name in _FILE_A_RECORD and suffix not in (".xml", ".rdf", ".gz") and not is_stream:
        standard, names = STANDARDS[format_name], FileNames()
        records = standard.records(view, profile, omit)
        write = write_zip if suffix == ".zip" else write_folder
        write(path, ((f"{names.of(record.ref)}.xml", standard.file(record)) for record in records))
    elif suffix == ".zip":
        raise InputError(f"{format_name} is one document, not a zip. To compress it, end its name in .gz.")
    else:
        pieces = pieces_of(format_name, view, profile, omit)
        with whole_file(path) as file:
            file.writelines(gzipped(pieces) if suffix == ".gz" else pieces)


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """A name beside `path`, which takes its place when the block ends well."""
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
def whole_file(path: Path) -> Iterator[BinaryIO]:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    with _draft_of(path) as draft, draft.open("xb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def write_folder(path: Path, files: NamedFiles) -> None:
    """Only a new or empty folder will do: an earlier export may hold records withdrawn since."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path} is in use. Name a new or empty folder, or a .zip file.")
    if path.resolve() == Path.cwd():
        raise InputError("The files need a folder of their own. Name a new one.")
    with _draft_of(path) as draft:
        draft.mkdir()
        for name, content in files:
            (draft / name).write_bytes(content)


def write_zip(path: Path, files: NamedFiles) -> None:
    with whole_file(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)


class FileNames:
    """`manuscript_MS-102`: a name for each record that is safe, and distinct even where case is ignored."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, ref: Ref) -> str:
        key = _UNSAFE_IN_A_NAME.sub("_", ref.key)[:_LONGEST_NAME]
        name = f"{ref.profile}_{key}"
        if key != ref.key or name.casefold() in self._taken:
            name += "-" + hashlib.sha256(ref.key.encode()).hexdigest()[:12]
        self._taken.add(name.casefold())
        return name
