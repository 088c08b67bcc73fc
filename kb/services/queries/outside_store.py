"""The copy of the public view in an outside store, and the mark that records how much has been pushed.

The mark is kept in that store, in a graph beside the copy. So a store that was emptied, or restored from
an old backup, is known to be behind.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import lru_cache

from pyoxigraph import Literal

from kb.core.errors import InputError
from kb.core.store_settings import StoreSettings
from kb.core.terms import RDF
from kb.ledger.ledger import Ledger
from kb.model.profiles.model import Model
from kb.views.view import View
from sparql.errors import QueryTimeoutError, RemoteStoreError
from sparql.formats import RESULT_FORMATS
from sparql.limits import QueryLimits
from sparql.remote import RemoteStore, StoreAddress
from sparql.results import Cell


@dataclass(frozen=True, slots=True)
class PushMark:
    basis: str
    """A digest of the base URL and the vocabulary. When it changes, everything is sent again."""
    target: int
    """The last entry of the publication log in the view that was being sent."""
    lineage: str
    """Identifies that log. It differs for another catalogue, or one restored and then edited."""
    sent: int | None
    """The log entry up to which records have been sent. None until the vocabulary has been sent."""

    @classmethod
    def of(cls, view: View, ledger: Ledger, sent: int | None) -> "PushMark":
        target = view.stamp.publications
        return cls(_basis(view.model, view.base_url), target, _lineage(ledger, target), sent)

    def can_catch_up_to(self, view: View, ledger: Ledger) -> bool:
        """Whether sending the records that changed after `sent` makes the copy equal this view."""
        return (
            self.basis == _basis(view.model, view.base_url)
            and self.target <= view.stamp.publications
            and self.lineage == _lineage(ledger, self.target)
        )


def store_address_of(settings: StoreSettings) -> StoreAddress:
    if settings.store_url is None:
        raise InputError("Name the outside store's SPARQL endpoint: give its URL, or set store_url.")
    return StoreAddress(
        settings.store_url,
        settings.store_update_url or settings.store_url,
        settings.store_data_url,
        settings.store_user,
        settings.store_password.get_secret_value(),
    )


class RemoteCopy:
    def __init__(self, store: RemoteStore, graph: str, seconds: float) -> None:
        self.store = store
        self.graph = graph
        self._state_graph = f"{graph}/state"
        self._limits = QueryLimits(seconds=seconds)

    def mark(self) -> PushMark | None:
        found = self._cells(f"SELECT ?mark {{ <{self.graph}> <{RDF.value}> ?mark }}", self._state_graph)
        try:
            (only,) = found
            return PushMark(**json.loads(only.value)) if isinstance(only, Literal) else None
        except (ValueError, TypeError):
            return None

    def set_mark(self, mark: PushMark) -> None:
        text = Literal(json.dumps(asdict(mark)))
        self.store.update(
            f"DELETE WHERE {{ GRAPH <{self._state_graph}> {{ ?s ?p ?o }} }} ;\n"
            f"INSERT DATA {{ GRAPH <{self._state_graph}> {{ <{self.graph}> <{RDF.value}> {text} }} }}"
        )

    def holds(self, view: View, ledger: Ledger) -> bool:
        return self.mark() == PushMark.of(view, ledger, view.stamp.publications)

    def is_empty(self) -> bool:
        return not self._cells("SELECT ?s { ?s ?p ?o } LIMIT 1", self.graph)

    def _cells(self, query: str, graph: str) -> list[Cell]:
        try:
            answer = self.store.answer(query, graph, RESULT_FORMATS[0], self._limits)
        except QueryTimeoutError:
            raise RemoteStoreError(f"{self.store.address.query_url} does not answer.") from None
        return [cell for row in answer.table().rows for cell in row]


@lru_cache(maxsize=4)
def vocabulary_lines(model: Model) -> list[str]:
    return sorted({f"{triple} ." for triple in model.vocabulary})


@lru_cache(maxsize=4)
def _basis(model: Model, base_url: str) -> str:
    return _digest("\n".join((base_url, *vocabulary_lines(model))))


def _lineage(ledger: Ledger, entry: int) -> str:
    row = ledger.connection.execute("SELECT record, at, digest FROM publication_log WHERE id = ?", (entry,))
    first = ledger.connection.execute("SELECT token FROM batches ORDER BY id LIMIT 1")
    return _digest(repr((row.fetchone(), first.fetchone())))


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()
