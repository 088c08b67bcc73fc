"""Make the next snapshot: both views at the ledger's head."""

import hashlib
from collections.abc import Collection
from contextlib import closing
from functools import cache
from itertools import count
from pathlib import Path

from kb.ledger.database import now
from kb.ledger.ledger import Ledger
from kb.ledger.publications import note_publications
from kb.profiles.model import Model
from kb.progress import Progress
from kb.publication.audience import Audience
from kb.publication.visibility import NEVER
from kb.records.record import Ref
from kb.views.refresh import Refresh
from kb.views.snapshots import Snapshot, Snapshots, Stamp
from kb.views.view import folder_name
from kb.views.writer import ViewWriter

# Replacing a record costs several times what adding it to an empty store does.
_ALWAYS_IN_PLACE, _SHARE_IN_PLACE = 300, 0.15


@cache
def _code_digest() -> str:
    package = Path(__file__).parents[1]
    files = sorted(path for path in package.rglob("*") if path.suffix in (".py", ".tsv"))
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).hexdigest()


def made_by(model: Model) -> str:
    return f"{model.fingerprint[:16]}-{_code_digest()[:16]}"


def is_sound(stamp: Stamp, ledger: Ledger, model: Model, base_url: str) -> bool:
    """Whether a snapshot is right for some batch of this ledger, though perhaps not the latest."""
    return (
        stamp.made_by == made_by(model)
        and stamp.base_url == base_url
        and now()[:10] < stamp.next_opening
        and (stamp.batch == 0 or ledger.has_batch(stamp.batch, stamp.token))
    )


def publish(
    snapshots: Snapshots,
    ledger: Ledger,
    model: Model,
    base_url: str,
    progress: Progress,
    *,
    afresh: bool = False,
) -> None:
    """Leave a current snapshot at the ledger's head. The caller holds the writer's lock."""
    last = snapshots.current()
    if afresh or not (last and last.is_whole() and is_sound(last.stamp, ledger, model, base_url)):
        last = None
    elif last.stamp.batch == ledger.head()[0]:
        return
    changed = ledger.changed_since(last.stamp.batch) if last else []
    if len(changed) > _ALWAYS_IN_PLACE and len(changed) > _SHARE_IN_PLACE * ledger.size():
        last = None
    try:
        try:
            _make(snapshots, last, changed, ledger, model, base_url, progress)
        except (OSError, RuntimeError):
            if last is None:
                raise
            # The last snapshot may be damaged inside its files.
            _make(snapshots, None, (), ledger, model, base_url, progress)
    finally:
        del last
        snapshots.sweep()


def _make(
    snapshots: Snapshots,
    last: Snapshot | None,
    changed: Collection[Ref],
    ledger: Ledger,
    model: Model,
    base_url: str,
    progress: Progress,
) -> None:
    folder = snapshots.begin(last)
    today = now()[:10]
    _write(folder, Audience(ledger, model, today, staff=True), changed if last else None, base_url, progress)
    public = Audience(ledger, model, today, staff=False)
    digests = _write(folder, public, changed if last else None, base_url, progress)
    logged = note_publications(ledger, digests, complete=last is None)
    next_opening = min(public.next_opening, last.stamp.next_opening if last else NEVER)
    snapshots.switch(folder, Stamp(*ledger.head(), base_url, made_by(model), next_opening, logged, now()))


def _write(
    folder: Path, audience: Audience, changed: Collection[Ref] | None, base_url: str, progress: Progress
) -> dict[Ref, str | None]:
    name = folder_name(staff=audience.is_staff)
    with closing(ViewWriter(folder / name, audience, base_url)) as writer:
        refresh = Refresh(writer, audience)
        refs = audience.ledger.refs() if changed is None else refresh.touched_by(changed)
        done = count(1)
        refresh.run(refs, lambda: progress(f"Writing the {name} view", next(done), len(refs)))
        writer.finish()
    return refresh.digests
