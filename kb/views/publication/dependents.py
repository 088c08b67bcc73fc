"""Which records must be published again when others change."""

from collections.abc import Callable, Collection

from kb.core.terms import DZ
from kb.ledger.ledger import Ledger
from kb.model.profiles.fields import PathStep
from kb.model.profiles.model import Model
from kb.model.records.record import Ref


def dependents(ledger: Ledger, model: Model, changed: Collection[Ref], renamed: Collection[Ref]) -> set[Ref]:
    """The changed records, and all whose form may change with them.

    `renamed` are the authorities whose name, parent or existence changed. Any other change to a person
    leaves the records that name them alone.
    """

    def works(refs: Collection[Ref]) -> set[Ref]:
        return {ref for ref in refs if not model.is_authority(ref.profile)}

    def naming(refs: set[Ref]) -> set[Ref]:
        return ledger.sources(refs, ever=True)

    found = _closure(set(changed), lambda refs: ledger.sources(refs, [DZ.belongsTo], ever=True))
    found |= naming(works(found)) | works(ledger.targets(found, ever=True))
    inside = _closure(set(renamed), lambda refs: ledger.sources(refs, [DZ.within], ever=True))
    found |= naming(inside)
    for path in _paths(model):
        reached = set(found)
        for step in reversed(path):
            linked = ledger.targets if step.inverse else ledger.sources
            reached |= linked(works(reached) | (reached & set(changed)), [step.predicate], ever=True)
        found |= reached
    return found


def _closure(start: set[Ref], neighbours: Callable[[set[Ref]], set[Ref]]) -> set[Ref]:
    found, fresh = set(start), start
    while fresh := neighbours(fresh) - found:
        found |= fresh
    return found


def _paths(model: Model) -> set[tuple[PathStep, ...]]:
    """The ways by which a record takes values from others: derived fields, and labels made of links."""
    profiles = model.profiles.values()
    inferred = {field.inferred_by for profile in profiles for field in profile.fields if field.inferred_by}
    in_labels = (field for profile in profiles for fields in profile.label_fields for field in fields)
    return inferred | {(PathStep(field.path),) for field in in_labels if field.targets}
