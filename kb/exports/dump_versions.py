"""The last entry in the log of publications that can have changed a dump."""

from kb.exports.dumps import Dump
from kb.exports.formats import STANDARDS
from kb.ledger.ledger import Ledger
from kb.ledger.publication_history import entries_between, last_id_of_profile
from kb.model.records.record import Ref
from kb.views.index.selection import EVERYTHING, LINK, PROFILE
from kb.views.view import View

_MOST_EXAMINED = 200


def last_change_to(dump: Dump, view: View, ledger: Ledger) -> int:
    """When in doubt, a later entry."""
    standard, until, profiles = STANDARDS.get(dump.format_name), view.stamp.publications, view.model.profiles
    if standard is None and dump.profile is None:
        return until
    own = [dump.profile] if dump.profile else [name for name, each in profiles.items() if each.is_collection]
    if standard and standard.reads_other_records:
        own += (name for name, each in profiles.items() if not (each.is_collection or each.is_authority))
    last = max(last_id_of_profile(ledger, name, until) for name in own)
    if standard and not standard.reads_other_records:
        return last  # A work gets an entry of its own when a person or place in it is renamed.
    authorities = [name for name, each in profiles.items() if each.is_authority]
    newest = max(last_id_of_profile(ledger, name, until) for name in authorities)
    start = max(last, newest - _MOST_EXAMINED)
    for entry in reversed(entries_between(ledger, start, newest)):
        if entry.ref.profile in authorities and _is_named(view, entry.ref, own, authorities):
            return entry.id
    return last if start == last else newest


def _is_named(view: View, ref: Ref, profiles: list[str], authorities: list[str]) -> bool:
    """Whether a record of these profiles names it, directly or through other authorities."""
    reached = [ref]
    for each in reached:
        naming = EVERYTHING.where(LINK, each)
        if len(reached) > _MOST_EXAMINED or view.index.total(naming.where(PROFILE, *profiles)):
            return True
        others = view.index.page(naming.where(PROFILE, *authorities), limit=_MOST_EXAMINED + 1).refs
        reached += (other for other in others if other not in reached)
    return False
