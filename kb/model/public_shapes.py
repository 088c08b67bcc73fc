"""The shapes as they hold for public data: a required field is optional where the public may not see it."""

from pyoxigraph import NamedNode, Triple

from kb.core.terms import SH
from kb.model.profiles.model import Model
from kb.model.visibility import may_be_hidden

_PROPERTY = NamedNode(SH.property)


def public_shapes(triples: list[Triple], model: Model) -> list[Triple]:
    """A field that only some profiles hide, such as 狀態, gets an optional copy for those."""
    required = [
        (profile, chain)
        for profile in model.profiles.values()
        for chain in profile.walk()
        if chain[-1].required
    ]
    always = {chain[-1].shape for profile, chain in required if not may_be_hidden(profile, chain)}
    hidden = [(profile, chain) for profile, chain in required if may_be_hidden(profile, chain)]
    copied = {
        (p.shape, chain[0].shape) for p, chain in hidden if len(chain) == 1 and chain[0].shape in always
    }
    copies: dict[object, NamedNode] = {shape: NamedNode(f"{shape.value}IfPublic") for _, shape in copied}
    relaxed = {chain[-1].shape for _, chain in hidden} - copies.keys()
    found = []
    for triple in triples:
        subject, predicate, value = triple.subject, triple.predicate, triple.object
        if predicate == _PROPERTY and (subject, value) in copied:
            found.append(Triple(subject, predicate, copies[value]))
        elif predicate.value != SH.minCount or subject not in relaxed:
            found.append(triple)
        if subject in copies and predicate.value != SH.minCount:
            found.append(Triple(copies[subject], predicate, value))
    return found
