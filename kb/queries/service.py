"""Answers outside queries within a catalogue's limits."""

from collections.abc import Sequence

from kb.catalogue import Catalogue
from kb.queries.vocabulary import query_prefixes
from kb.views.view import View
from sparql.answers import Answer
from sparql.formats import Format
from sparql.pool import WorkerPool


class QueryService:
    """Safe to share between threads. Close it, to stop its workers."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.limits = catalogue.settings.query_limits
        self._pool = WorkerPool(self.limits, catalogue.settings.query_workers)

    def answer(
        self,
        view: View,
        text: str,
        format: Format | str | None = None,
        *,
        default_graphs: Sequence[str] = (),
        named_graphs: Sequence[str] = (),
    ) -> Answer:
        """The whole answer, or a QueryError. Holding the view keeps its files until the query ends."""
        return self._pool.run(
            view.store_path,
            text,
            format,
            prefixes=query_prefixes(view.model),
            base_iri=view.record_base,
            default_graphs=default_graphs,
            named_graphs=named_graphs,
        )

    def close(self) -> None:
        self._pool.close()
