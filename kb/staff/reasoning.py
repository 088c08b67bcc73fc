"""Ask the HermiT reasoner whether a catalogue's own terms contradict the ontology."""

import shutil
from importlib.util import find_spec
from io import BytesIO

from pyoxigraph import RdfFormat, Triple, serialize

from kb.core.errors import ProfileError
from kb.core.terms import OWL


def can_reason() -> bool:
    return bool(shutil.which("java") and find_spec("owlready2"))


def empty_classes(triples: list[Triple]) -> set[str]:
    """The classes that can have no member. If the whole is inconsistent, that is `owl:Thing`."""
    import owlready2

    world = owlready2.World()
    text = BytesIO(serialize(triples, format=RdfFormat.N_TRIPLES) or b"")
    try:
        world.get_ontology("urn:dianzang:check").load(fileobj=text, format="ntriples", only_local=True)
        owlready2.sync_reasoner_hermit(world, debug=0)
    except owlready2.OwlReadyInconsistentOntologyError:
        return {OWL.Thing}
    except (owlready2.OwlReadyError, TypeError) as error:
        raise ProfileError(f"The reasoner could not check these terms: {str(error)[:300]}") from error
    return {each.iri for each in world.inconsistent_classes()} - {OWL.Nothing}
