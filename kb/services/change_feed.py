"""The changes to public records, in the form of IIIF Change Discovery 1.0.

It lists the log of publications, which holds nothing that was never public.
"""

from kb.core.errors import NotFoundError
from kb.exports import datasets
from kb.exports.formats import RDF_DUMPS
from kb.ledger.ledger import Ledger
from kb.ledger.publication_history import PublicationEntry, entries_between
from kb.views.view import View

CONTEXT = "http://iiif.io/api/discovery/1/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'
PAGE_SIZE = 100

Json = dict[str, object]


def feed(view: View) -> Json:
    description = {"id": view.base_url + datasets.PATH, "type": "Dataset", "format": "text/turtle"}
    return {
        "@context": CONTEXT,
        **_collection(view),
        "totalItems": view.stamp.publications,
        "seeAlso": [description],
        "first": _page(view, 0),
        "last": _page(view, _last_page(view)),
    }


def feed_page(view: View, ledger: Ledger, number: int) -> Json:
    """A full page never changes."""
    if not 0 <= number <= _last_page(view):
        raise NotFoundError(f"The feed has pages 0 to {_last_page(view)}.")
    start = number * PAGE_SIZE
    entries = entries_between(ledger, start, min(start + PAGE_SIZE, view.stamp.publications))
    neighbours = {"prev": number - 1, "next": number + 1}
    return {
        "@context": CONTEXT,
        **_page(view, number),
        "partOf": _collection(view),
        "startIndex": start,
        **{name: _page(view, each) for name, each in neighbours.items() if 0 <= each <= _last_page(view)},
        "orderedItems": [_activity(view, entry) for entry in entries],
    }


def _activity(view: View, entry: PublicationEntry) -> Json:
    record: Json = {"id": view.iri(entry.ref).value, "type": "Object"}
    if entry.is_public:
        url = f"{view.base_url}{entry.ref.path}?format="
        record["seeAlso"] = [
            {"id": url + name, "type": "Dataset", "format": RDF_DUMPS[name].media_type}
            for name in ("turtle", "jsonld")
        ]
    kind = "Delete" if not entry.is_public else "Update" if entry.was_public else "Create"
    return {"type": kind, "object": record, "endTime": entry.at}


def _collection(view: View) -> Json:
    return {"id": f"{view.base_url}activity/", "type": "OrderedCollection"}


def _page(view: View, number: int) -> Json:
    return {"id": f"{view.base_url}activity/page-{number}", "type": "OrderedCollectionPage"}


def _last_page(view: View) -> int:
    return max(view.stamp.publications - 1, 0) // PAGE_SIZE
