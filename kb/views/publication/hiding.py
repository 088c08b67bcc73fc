"""Which changes may hide something that is public, and which embargoes have ended."""

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.ledger.changed_properties import Changes
from kb.ledger.ledger import Ledger
from kb.ledger.publications import ever_public_among
from kb.model.access_rules import controlling_properties
from kb.model.profiles.model import Model
from kb.model.records.record import Ref
from kb.model.visibility import embargo_ends


def hiding_changes(changes: Changes, public: Audience) -> Changes:
    """The changes that the serving snapshot must show at once, however large their batch is."""
    controlling = controlling_properties(public.model)
    return {
        ref: properties
        for ref in ever_public_among(public.ledger, changes)
        if (properties := changes[ref]) is None
        or properties & controlling
        or (DZ.state in properties and not public.is_open(ref))
    }


def embargoes(ledger: Ledger, model: Model) -> dict[Ref, str]:
    """The day on which each embargo ends, past ones included."""
    found = {}
    for name, profile in model.profiles.items():
        for path in {chain[-1].path for chain in profile.walk() if chain[-1].embargo_lifted_by is not None}:
            for ref in ledger.published_with(name, path):
                record = ledger.record(ref, published=True)
                if record and (day := embargo_ends(profile, record.root)):
                    found[ref] = day
    return found
