"""The ledger as one audience may see it: the public, or staff."""

from functools import lru_cache

from kb.ledger.ledger import Ledger
from kb.profiles.model import Model
from kb.publication import visibility
from kb.publication.visibility import NEVER
from kb.records.record import Record, Ref
from kb.terms import DZ

_LONGEST_OWNERSHIP = 8


class Audience:
    """It remembers what it has read, so make a new one after the ledger changes."""

    def __init__(self, ledger: Ledger, model: Model, today: str, *, staff: bool) -> None:
        self.ledger = ledger
        self.model = model
        self.is_staff = staff
        self._today = today
        self.next_opening = NEVER
        """The earliest day on which an embargo that it has met ends."""
        self.record = lru_cache(maxsize=4096)(self._record)
        self._open: dict[Ref, bool] = {}

    def is_open(self, ref: Ref, depth: int = 0) -> bool:
        """Whether it is shown for its own sake. An authority may also be shown because it is used."""
        if ref not in self._open:
            self._open[ref] = depth < _LONGEST_OWNERSHIP and self._judge(ref, depth)
        return self._open[ref]

    def _record(self, ref: Ref) -> Record | None:
        """What is shown of it, before anything is derived. For an authority: what would be, if it is used."""
        stored = self._stored(ref)
        if stored is None or self.is_staff:
            return stored
        profile = self.model.profiles[ref.profile]
        if self.is_open(ref):
            return Record(ref, visibility.public_part(profile, stored.root, self._may_link_to))
        if profile.is_authority:
            return Record(ref, visibility.bare_identity(profile, stored.root, self._may_link_to))
        return None

    def _stored(self, ref: Ref) -> Record | None:
        if ref.profile not in self.model.profiles:
            return None
        return self.ledger.record(ref, published=not self.is_staff)

    def _may_link_to(self, ref: Ref) -> bool:
        return self.is_open(ref) or (self.model.is_authority(ref.profile) and self.ledger.has(ref))

    def _judge(self, ref: Ref, depth: int) -> bool:
        record = self._stored(ref)
        if record is None or self.is_staff:
            return record is not None
        profile = self.model.profiles[ref.profile]
        if not visibility.is_opened(profile, record.root):
            return False
        if (day := visibility.embargo_ends(profile, record.root)) > self._today:
            self.next_opening = min(self.next_opening, day)
            return False
        for value in record.root.all(DZ.belongsTo):
            owner = self._stored(value.ref) if value.ref and self.is_open(value.ref, depth + 1) else None
            if owner is None or not visibility.admits(
                self.model.profiles[owner.ref.profile], owner.root, profile
            ):
                return False
        return True
