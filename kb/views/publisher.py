"""Make the next snapshot: both views at the ledger's head."""

import hashlib
from collections.abc import Collection
from functools import cache
from pathlib import Path

from kb.core.progress import Progress
from kb.ledger.audience import Audience
from kb.ledger.database import now
from kb.ledger.ledger import Ledger
from kb.ledger.publications import log_publications
from kb.model.profiles.model import Model
from kb.model.records.record import Ref
from kb.model.visibility import ENDLESS_EMBARGO
from kb.views.build_process import staff_view_aside
from kb.views.refresh import HarvestFormats, write_view
from kb.views.snapshots import Snapshot, Snapshots, Stamp

# Replacing a record costs several times what adding it to an empty store does.
_ALWAYS_IN_PLACE, _SHARE_IN_PLACE = 300, 0.15
_WORTH_A_PROCESS = 800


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
    formats: HarvestFormats,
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
            _make(snapshots, last, changed, ledger, model, base_url, progress, formats)
        except (OSError, RuntimeError):
            if last is None:
                raise
            # The last snapshot may be damaged inside its files.
            _make(snapshots, None, (), ledger, model, base_url, progress, formats)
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
    formats: HarvestFormats,
) -> None:
    folder = snapshots.begin(last)
    today = now()[:10]
    public, only = Audience(ledger, model, today, staff=False), changed if last else None
    if last is None and ledger.size() > _WORTH_A_PROCESS:
        with staff_view_aside(folder, ledger, model, today, base_url):
            forms = write_view(folder, public, None, base_url, progress, formats)
    else:
        write_view(folder, Audience(ledger, model, today, staff=True), only, base_url, progress)
        forms = write_view(folder, public, only, base_url, progress, formats)
    logged = log_publications(ledger, model, forms, complete=last is None)
    next_opening = min(public.next_opening, last.stamp.next_opening if last else ENDLESS_EMBARGO)
    at = last.stamp.at if last and last.stamp.publications == logged else now()
    stamp = Stamp(*ledger.head(), base_url, made_by(model), next_opening, logged, at)
    snapshots.switch(folder, stamp, last)
