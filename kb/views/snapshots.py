"""The numbered snapshots under `views/`. One is current; older ones go when their last reader lets go.

A snapshot is written once, beside the current one, sharing its unchanged files by hard links. Then
`current` is switched to it in one rename. So a reader never sees half a change, and a crash leaves
only a folder to sweep up.
"""

import fcntl
import json
import os
import shutil
import weakref
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path

_CURRENT, _STAMP, _LEASE = "current", "stamp.json", "lease"
# Files that their stores never change once written.
_IMMUTABLE = frozenset((".sst", ".del", ".fast", ".fieldnorm", ".idx", ".pos", ".store", ".term"))


@dataclass(frozen=True, slots=True)
class Stamp:
    """What a snapshot was made from."""

    batch: int
    token: str
    base_url: str
    made_by: str
    """A digest of the profiles and of the code."""
    next_opening: str
    """The day on which an embargo ends, and the snapshot with it."""
    publications: int
    """The last entry of the publication log that it shows."""
    at: str
    """When the public view last changed, or was made afresh."""


class Snapshot:
    """A finished snapshot, which stays on disk for as long as this object lives."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        lease = os.open(folder / _LEASE, os.O_RDONLY)
        weakref.finalize(self, os.close, lease)
        fcntl.flock(lease, fcntl.LOCK_SH)
        written = json.loads((folder / _STAMP).read_bytes())
        self.files: dict[str, tuple[int, int]] = {
            name: (size, checksum) for name, (size, checksum) in written.pop("files").items()
        }
        self.stamp = Stamp(**written)

    def is_whole(self) -> bool:
        """Whether each file has its size."""
        try:
            return all((self.folder / name).stat().st_size == size for name, (size, _) in self.files.items())
        except OSError:
            return False

    def is_intact(self) -> bool:
        """Whether each file has its content. This reads them all."""
        try:
            return all(_measured(self.folder / name) == known for name, known in self.files.items())
        except OSError:
            return False


class Snapshots:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: Snapshot | None = None

    def current(self) -> Snapshot | None:
        """None if there is none, or if it is damaged."""
        name = None
        # A writer may switch and sweep between reading the name and taking the lease.
        while name != (name := self._current_name()) and name is not None:
            held = self._held
            try:
                if held and held.folder.name == name and (held.folder / _STAMP).exists():
                    return held
                snapshot = Snapshot(self._folder / name)
            except (OSError, ValueError, KeyError, TypeError, AttributeError):
                continue
            if snapshot.is_whole():
                self._held = snapshot
                return snapshot
        return None

    def begin(self, like: Snapshot | None) -> Path:
        """A folder for the next snapshot: empty, or a copy of `like`. The caller holds the writer's lock."""
        self._folder.mkdir(exist_ok=True)
        numbers = [path.name.partition("-")[0] for path in self._folder.iterdir()]
        number = max((int(each) for each in numbers if each.isdecimal()), default=0) + 1
        # The random part keeps a name from coming back after the whole folder has been deleted.
        folder = self._folder / f"{number:06}-{os.urandom(4).hex()}"
        if like is None:
            folder.mkdir()
        else:
            shutil.copytree(
                like.folder, folder, ignore=shutil.ignore_patterns(_STAMP, _LEASE), copy_function=_share
            )
        return folder

    def switch(self, folder: Path, stamp: Stamp, like: Snapshot | None = None) -> None:
        files = {}
        for path in (Path(inner, name) for inner, _, names in os.walk(folder) for name in names):
            name = str(path.relative_to(folder))
            shared = like.files.get(name) if like and path.suffix in _IMMUTABLE else None
            files[name] = shared or _measured(path)
        (folder / _LEASE).touch()
        (folder / _STAMP).write_text(json.dumps({**asdict(stamp), "files": files}), encoding="utf-8")
        pointer = self._folder / f"{_CURRENT}.new"
        pointer.write_text(folder.name, encoding="ascii")
        pointer.replace(self._folder / _CURRENT)
        self._held = None

    def sweep(self) -> None:
        """Remove what is unfinished, and what nobody reads. The caller holds the writer's lock."""
        current = self._current_name()
        for folder in self._folder.iterdir() if self._folder.is_dir() else ():
            if folder.is_dir() and folder.name != current:
                _remove_unless_read(folder)

    def _current_name(self) -> str | None:
        try:
            return Path((self._folder / _CURRENT).read_text(encoding="ascii")).name or None
        except (OSError, ValueError):
            return None


def _measured(path: Path) -> tuple[int, int]:
    """Its size and CRC-32."""
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
        return file.tell(), checksum


def _share(source: str, target: str) -> None:
    if Path(source).suffix in _IMMUTABLE:
        try:
            os.link(source, target)
        except OSError:  # Some file systems have no hard links.
            shutil.copyfile(source, target)
    else:
        shutil.copyfile(source, target)


def _remove_unless_read(folder: Path) -> None:
    try:
        with (folder / _LEASE).open("rb") as lease:
            fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
            (folder / _STAMP).unlink(missing_ok=True)
    except BlockingIOError:
        return
    except FileNotFoundError:
        pass
    shutil.rmtree(folder, ignore_errors=True)
