"""A folder of masters, each named by its SHA-256, and of the pyramids made from them.

    masters/ab/ab12…        the file, byte for byte
    pyramids/ab/ab12…/1.tif one for each page; made again when missing, so backups can leave them out
    incoming/               work in progress

Every file is written in `incoming`, synced and renamed, and a master comes after its pyramids. So a crash
leaves no half-written image, and any number of threads and processes may use one store without a lock.
"""

from __future__ import annotations

import hashlib
import re
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal

from kb.core.durability import move_into_place
from kb.core.errors import CatalogueError, InputError, NotFoundError
from kb.media.file_metadata import MAX_PIXELS, ImageFile

if TYPE_CHECKING:
    from kb.media.pyramids import Pyramid

FOLDER = "images"
"""Its name in a catalogue's folder."""

_SHA256 = re.compile("[0-9a-f]{64}")
_ABANDONED_AFTER = 24 * 3600


@dataclass(frozen=True, slots=True)
class StoredImage:
    sha256: str
    file: ImageFile
    is_new: bool
    """False if the store already had a master with this content."""


@dataclass(frozen=True, slots=True)
class FixityFailure:
    sha256: str
    kind: Literal["missing", "unreadable", "altered"]


@dataclass(frozen=True, slots=True)
class ImageStore:
    folder: Path
    max_pixels: int = MAX_PIXELS

    def add(self, path: Path, *, name: str | None = None) -> StoredImage:
        """Keeps a file and makes its pyramids; a damaged file raises InputError and leaves nothing behind.

        Adding a file again only reads it. If its master was lost or altered, the master is restored.
        Error messages use `name` for the file, if it is given.
        """
        from kb.media.inspection import inspect_image

        name = name or path.name
        facts = inspect_image(path, max_pixels=self.max_pixels, name=name)
        try:
            sha256 = _digest(path)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from error
        fault = self._check_master(sha256)
        pages = range(1, len(facts.pages) + 1)
        if fault is not None:
            with self._workspace() as workspace:
                copy = workspace / "master"
                shutil.copyfile(path, copy)
                if _digest(copy) != sha256:
                    raise InputError(f"{name} changed while it was being read. Add it again.")
                self._make_pyramids(copy, name, sha256, facts, pages)
                move_into_place(copy, self._master_path(sha256))
        elif missing := [page for page in pages if not self._pyramid_path(sha256, page).is_file()]:
            self._make_pyramids(self._master_path(sha256), name, sha256, facts, missing)
        return StoredImage(sha256, facts, is_new=fault is not None and fault.kind == "missing")

    def __contains__(self, sha256: str) -> bool:
        return bool(_SHA256.fullmatch(sha256)) and self._master_path(sha256).is_file()

    def __iter__(self) -> Iterator[str]:
        """The SHA-256 of every master."""
        return iter(sorted(path.name for path in self.folder.glob("masters/*/*") if path.name in self))

    def master(self, sha256: str) -> Path:
        if sha256 not in self:
            raise NotFoundError("There is no such image file.")
        return self._master_path(sha256)

    def pyramid(self, sha256: str, page: int = 1, *, cap: int | None = None) -> Pyramid:
        """A page, ready to render. With `cap`, it behaves as if its long side were no longer than that."""
        from kb.media.libvips import pyvips
        from kb.media.pyramids import Pyramid

        self.master(sha256)
        path = self._pyramid_path(sha256, page)
        with suppress(pyvips.Error):
            return Pyramid.open(path, cap)
        self.rebuild(sha256, page)
        return Pyramid.open(path, cap)

    def rebuild(self, sha256: str, page: int | None = None) -> None:
        """Makes one page's pyramid again from the master, or every page's."""
        from kb.media.inspection import inspect_image

        master = self.master(sha256)
        try:
            facts = inspect_image(master, max_pixels=self.max_pixels)
            pages = range(1, len(facts.pages) + 1)
            if page is not None and page not in pages:
                raise NotFoundError(f"The image file has no page {page}.")
            self._make_pyramids(master, sha256, sha256, facts, pages if page is None else [page])
        except InputError as error:
            raise CatalogueError(f"The master {error}") from error

    def verify(self, expected: Iterable[str] | None = None) -> Iterator[FixityFailure]:
        """Reads the masters named, or all that are there, and yields those that are lost or changed."""
        return filter(None, map(self._check_master, self if expected is None else expected))

    def remove(self, sha256: str) -> None:
        """Deletes a master and its pyramids permanently."""
        self.master(sha256).unlink()
        shutil.rmtree(self._pyramid_path(sha256, 1).parent, ignore_errors=True)

    def _master_path(self, sha256: str) -> Path:
        return self.folder / "masters" / sha256[:2] / sha256

    def _pyramid_path(self, sha256: str, page: int) -> Path:
        return self.folder / "pyramids" / sha256[:2] / sha256 / f"{page}.tif"

    def _check_master(self, sha256: str) -> FixityFailure | None:
        try:
            return None if _digest(self.master(sha256)) == sha256 else FixityFailure(sha256, "altered")
        except NotFoundError:
            return FixityFailure(sha256, "missing")
        except OSError:
            return FixityFailure(sha256, "unreadable")

    def _make_pyramids(
        self, source: Path, name: str, sha256: str, facts: ImageFile, pages: Iterable[int]
    ) -> None:
        from kb.media.decoding import decode, reporting_damage
        from kb.media.pyramids import write_pyramid

        with self._workspace() as workspace:
            made = {number: workspace / f"{number}.tif" for number in pages}
            for number, target in made.items():
                page = facts.pages[number - 1]
                try:
                    with reporting_damage(name):
                        write_pyramid(decode(source, facts.format, page), page, target)
                except InputError:
                    # libvips reports a full disk like a bad file. This write raises if the disk is full.
                    (workspace / "probe").write_bytes(bytes(2**20))
                    raise
            for number, target in made.items():
                move_into_place(target, self._pyramid_path(sha256, number))

    @contextmanager
    def _workspace(self) -> Iterator[Path]:
        incoming = self.folder / "incoming"
        try:
            incoming.mkdir(parents=True, exist_ok=True)
            for leftover in incoming.iterdir():
                with suppress(FileNotFoundError):
                    if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER:
                        shutil.rmtree(leftover, ignore_errors=True)
            with TemporaryDirectory(dir=incoming, ignore_cleanup_errors=True) as workspace:
                yield Path(workspace)
        except OSError as error:
            raise CatalogueError(f"Images cannot be stored in {self.folder}: {error.strerror}.") from error


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
