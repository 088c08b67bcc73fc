"""Another SPARQL server, reached by the Protocol, Update and the Graph Store Protocol."""

import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import httpx
from pyoxigraph import QueryResultsFormat, parse_query_results

from sparql.answers import Answer, CappedBuffer
from sparql.errors import RemoteStoreError
from sparql.formats import Format
from sparql.limits import Limits

_CONNECT_SECONDS, _WRITE_SECONDS = 3, 600
# With status 200, Virtuoso says in these that it stopped at its limit of rows or of time.
_CUT_SHORT = ("X-SPARQL-MaxRows", "X-SQL-State")
# Virtuoso compiles an update to SQL, and refuses a long one.
_LINES_IN_AN_UPDATE = 500


@dataclass(frozen=True)
class Address:
    query_url: str
    update_url: str
    graph_store_url: str | None = None
    user: str | None = None
    password: str = field(default="", repr=False)


class _AsChallenged(httpx.Auth):
    """Digest, as Virtuoso asks, or Basic, as a proxy does. Nothing is sent to a URL that does not ask."""

    def __init__(self, user: str, password: str) -> None:
        self._ways = {"digest": httpx.DigestAuth(user, password), "basic": httpx.BasicAuth(user, password)}
        self._asked: dict[str, httpx.Auth] = {}

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        place = str(request.url.copy_with(query=None))
        if place not in self._asked:
            response = yield request
            scheme = response.headers.get("www-authenticate", "").partition(" ")[0].lower()
            if response.status_code != 401 or scheme not in self._ways:
                return
            self._asked[place] = self._ways[scheme]
        yield from self._asked[place].auth_flow(request)


class RemoteStore:
    """Safe to share between threads. Every failure is a RemoteStoreError, unless it is past a limit."""

    def __init__(self, address: Address) -> None:
        self.address = address
        auth = _AsChallenged(address.user, address.password) if address.user else None
        self._client = httpx.Client(auth=auth, trust_env=False)

    def answer(self, text: str, graph: str, format: Format, limits: Limits) -> Answer:
        """The whole answer to a SELECT or ASK on one graph, written again so that all stores' look alike."""
        deadline, body = time.monotonic() + limits.seconds, CappedBuffer(limits)
        options: dict[str, Any] = {
            "data": {"query": text, "default-graph-uri": graph},
            "headers": {"Accept": QueryResultsFormat.JSON.media_type},
        }
        with self._post(self.address.query_url, limits.seconds, limits.too_slow(), **options) as response:
            if cut := next((name for name in _CUT_SHORT if name in response.headers), None):
                raise RemoteStoreError(f"{self.address.query_url} cut its answer short ({cut}).")
            for chunk in response.iter_bytes():
                body.write(chunk)
                if time.monotonic() > deadline:
                    raise limits.too_slow()
        output = CappedBuffer(limits)
        try:
            # This reads Virtuoso's `typed-literal` as a literal.
            format.write(parse_query_results(body.getvalue(), QueryResultsFormat.JSON), output)
        except (SyntaxError, ValueError) as error:
            raise RemoteStoreError(
                f"The answer of {self.address.query_url} cannot be read: {error}"
            ) from None
        return Answer(format.media_type, output.getvalue())

    def update(self, text: str) -> None:
        with self._post(self.address.update_url, _WRITE_SECONDS, data={"update": text}) as response:
            response.read()

    def add(self, graph: str, lines: list[str]) -> None:
        """Add lines of N-Triples to a graph."""
        if self.address.graph_store_url is None:
            for start in range(0, len(lines), _LINES_IN_AN_UPDATE):
                triples = "\n".join(lines[start : start + _LINES_IN_AN_UPDATE])
                self.update(f"INSERT DATA {{ GRAPH <{graph}> {{\n{triples}\n}} }}")
        elif lines:
            url = str(httpx.URL(self.address.graph_store_url).copy_add_param("graph", graph))
            options: dict[str, Any] = {
                "content": "\n".join(lines).encode(),
                "headers": {"Content-Type": "text/turtle"},
            }
            with self._post(url, _WRITE_SECONDS, **options) as response:
                response.read()

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _post(
        self, url: str, seconds: float, if_late: Exception | None = None, **options: Any
    ) -> Iterator[httpx.Response]:
        timeout = httpx.Timeout(seconds, connect=_CONNECT_SECONDS)
        try:
            with self._client.stream("POST", url, timeout=timeout, **options) as response:
                if not response.is_success:
                    said = " ".join(next(response.iter_text(), "").split())[:300]
                    raise RemoteStoreError(f"{url} answered {response.status_code}: {said}")
                yield response
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            if if_late and isinstance(error, httpx.ReadTimeout):
                raise if_late from None
            raise RemoteStoreError(f"{url} cannot be reached: {error}") from None
