import socket
import threading

import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store


class Listener:
    """A loopback port that counts connections and hangs up."""

    def __init__(self):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.socket.getsockname()[1]}/"
        self.calls = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        while True:
            try:
                connection, _ = self.socket.accept()
            except OSError:
                return
            self.calls += 1
            connection.close()


@pytest.fixture
def listener(monkeypatch):
    for name in ("http_proxy", "https_proxy", "all_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    listener = Listener()
    yield listener
    listener.socket.close()


@pytest.fixture(scope="session")
def snapshot(tmp_path_factory):
    """Make a snapshot of `files` bulk loads, each of which leaves files of its own."""

    def make(label, files=1, rows=200):
        folder = tmp_path_factory.mktemp("store")
        store = Store(folder / "live")
        for file in range(files):
            store.bulk_extend(
                Quad(NamedNode(f"x:s{file}-{row}"), NamedNode("x:label"), Literal(f"{label} {row:020}"))
                for row in range(rows)
            )
        store.add(Quad(NamedNode("x:a"), NamedNode("x:in"), Literal("named"), NamedNode("x:graph")))
        store.flush()
        store.backup(folder / "snapshot")
        return folder / "snapshot"

    return make
