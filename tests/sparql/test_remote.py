"""Faults that a real outside store does not make on demand, from a mock server on a loopback port."""

import base64
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from sparql.errors import RemoteStoreError, ResultTooLargeError
from sparql.formats import RESULT_FORMATS
from sparql.limits import QueryLimits
from sparql.remote import RemoteStore, StoreAddress

YES = b'{"head": {}, "boolean": true}'
ROW = b'{"head": {"vars": ["x"]}, "results": {"bindings": [{"x": {"type": "literal", "value": "a"}}'
ANSWERS = {
    "/whole": ({}, YES),
    "/partial": ({"X-SQL-State": "S1TAT"}, YES),
    "/broken-off": ({}, ROW),
    "/large": ({}, b" " * 2_000_000 + YES),
}


class BehindAProxy(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        is_known = self.headers["Authorization"] == "Basic " + base64.b64encode(b"user:right").decode()
        headers, body = ANSWERS[self.path] if is_known else ({"WWW-Authenticate": 'Basic realm="x"'}, b"")
        self.send_response(200 if is_known else 401)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture(scope="module")
def ask():
    def ask(path, password="right"):
        url = f"http://127.0.0.1:{server.server_port}{path}"
        with closing(RemoteStore(StoreAddress(url, url, None, "user", password))) as store:
            return store.answer("ASK {}", "urn:test:graph", RESULT_FORMATS[0], QueryLimits(result_mb=1))

    with HTTPServer(("127.0.0.1", 0), BehindAProxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield ask
        server.shutdown()


def test_a_basic_login(ask):
    assert b"true" in ask("/whole").body
    with pytest.raises(RemoteStoreError, match="answered 401"):
        ask("/whole", "wrong")


@pytest.mark.parametrize(
    ("path", "error"),
    [("/partial", RemoteStoreError), ("/broken-off", RemoteStoreError), ("/large", ResultTooLargeError)],
)
def test_a_part_is_never_taken_for_the_answer(ask, path, error):
    with pytest.raises(error):
        ask(path)
