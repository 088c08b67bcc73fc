"""Load a sheet that was typed before some of its persons or places were merged, without undoing the merge."""

from collections.abc import Iterator

from kb.core.terms import DZ
from kb.ledger.ledger import Ledger
from kb.model.profiles.fields import Field, Profile
from kb.model.records.identity import identity_of, mint_ref
from kb.model.records.record import Node, Record, Ref


def described_record(found: Ref, found_by: str, profile: Profile, ledger: Ledger) -> Ref:
    """Return the record that a row describes. `found` is the record that its name leads to today.

    That is `found` itself, unless the name came from a record that was merged into it.
    """

    def has_had_name(ref: Ref) -> bool:
        versions = (revision.record for revision in ledger.history(ref))
        return any(identity_of(profile, each.root) == found_by for each in versions if each)

    if ledger.redirect(named := mint_ref(profile.name, found_by)) == found:
        return named
    if has_had_name(found):
        return found
    return next(filter(has_had_name, ledger.merged_into(found)), found)


def merged_values_lost(
    stored: Record, root: Node, profile: Profile, ledger: Ledger
) -> Iterator[tuple[Field, tuple[Node, ...]]]:
    """Yield each field in which `root` would drop values that came with a merge, and those values.

    A new value in a single-valued field is a correction, so it is not counted.
    """
    duplicates = [each.root for each in map(ledger.last_version, ledger.merged_into(stored.ref)) if each]
    for field in profile.fields if duplicates else ():
        paths = [field.path, *[profile.identity_fields[0].path] * (field.path == DZ.otherName)]
        brought = [value for each in duplicates for path in paths for value in each.all(path)]
        given = root.all(field.path)
        lost = tuple(
            value for value in stored.root.all(field.path) if value in brought and value not in given
        )
        if lost and (field.repeats or not given):
            yield field, lost
