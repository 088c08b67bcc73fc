"""The IRI of a person, place or subject in an outside file, from the address of its page."""

import re

from pyoxigraph import NamedNode

_PAGES = {
    r"(?:www\.|m\.)?wikidata\.org/(?:wiki|entity)/(Q[0-9]+)": r"http://www.wikidata.org/entity/\1",
    r"(?:www\.)?viaf\.org/(?:[a-z]{2}/)?viaf/([0-9]+)/?(?:#.*)?": r"http://viaf.org/viaf/\1",
    r"vocab\.getty\.edu/(?:page/)?(aat|ulan|tgn)/([0-9]+)": r"http://vocab.getty.edu/\1/\2",
    r"(?:www\.|sws\.)?geonames\.org/([0-9]+)(?:/.*)?": r"https://sws.geonames.org/\1/",
}


def entity_iri(address: str) -> str:
    """Any other address is returned as it is."""
    matches = ((re.fullmatch(f"https?://{page}", address), iri) for page, iri in _PAGES.items())
    return next((match.expand(iri) for match, iri in matches if match), address)


def is_web_iri(text: str) -> bool:
    try:
        return NamedNode(text).value.startswith(("http://", "https://"))
    except ValueError:
        return False
