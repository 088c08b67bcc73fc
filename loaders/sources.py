"""Input files: list them in folders, decompress them, and enforce the size limits."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePath

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from loaders import limits

_GZIP_MARK = b"\x1f\x8b"
_NOT_DATA = re.compile(r"\.|~\$|(?:readme|licen[cs]e|__macosx)\b|thumbs\.db$|desktop\.ini$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class InputFile:
    name: str
    """The file name shown in findings."""
    data: bytes

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)


def suffix_of(name: str) -> str:
    """`.csv` for both `a.CSV` and `a.csv.gz`."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def files_in(folder: Path) -> Iterator[Path]:
    """The folder's entries in order, without hidden files, lock files, READMEs and licences."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from error
    return (path for path in entries if not _NOT_DATA.match(path.name))


def open_source(path: Path) -> InputFile:
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for, so the read is bounded too.
            too_large = path.stat().st_size > limits.FILE_BYTES
            data = b"" if too_large else read_up_to(file, limits.FILE_BYTES)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB. Split it."
        )
    if data.startswith(_GZIP_MARK):
        data = _gunzip(str(path), data)
    if not data or data.isspace():
        raise InputError(Phrase(f"{path} is empty.", f"{path} 是空的。"))
    return InputFile(str(path), data)


def read_up_to(file: io.BufferedIOBase, limit: int) -> bytes:
    """The file's bytes. Reading stops soon after the limit is passed."""
    held = io.BytesIO()
    while held.tell() <= limit and (chunk := file.read(limits.MEGABYTE)):
        held.write(chunk)
    return held.getvalue()


def unpacked_size_error(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES // limits.MEGABYTE} MB. Split it."
    )


def _gunzip(name: str, packed: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as file:
            # Check the size first, so that a decompression bomb is refused without being held in memory.
            if file.seek(limits.UNPACKED_BYTES + 1) > limits.UNPACKED_BYTES:
                raise unpacked_size_error(name)
            file.seek(0)
            return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged or incomplete gzip file. Copy it again.") from error
