"""The two proxy configurations of docs/deployment.md, as printed there, in front of a running site."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest

from kb.exports.dumps import Dump
from tests.staff import account
from tests.support import wait_for
from web.staff.access import open_credential_store

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[2] / "docs" / "deployment.md").read_text("utf-8")


def nginx(program, snippet, port, folder):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port}; {snippet} }} }}"
    )
    return [program, "-e", "stderr", "-c", folder / "nginx.conf"]


def caddy(program, snippet, port, folder):
    site = snippet.replace("collections.example.org {", f"http://localhost:{port} {{\nbind 127.0.0.1")
    (folder / "Caddyfile").write_text("{\nadmin off\n}\n" + site)
    return [program, "run", "--config", folder / "Caddyfile"]


@pytest.fixture(scope="module")
def site(served, examples):
    return served(examples)


@pytest.fixture(scope="module", params=[(nginx, "nginx"), (caddy, "caddyfile")], ids=["nginx", "caddy"])
def client(request, site, tmp_path_factory):
    configure, language = request.param
    program = shutil.which(configure.__name__, path=f"{os.environ['PATH']}:/usr/sbin")
    if program is None:
        pytest.skip(f"needs {configure.__name__}")
    [snippet] = re.findall(f"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    snippet = snippet.replace(":8000", f":{urlsplit(site.base_url).port}")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folder = tmp_path_factory.mktemp("proxy")
    home = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))

    def is_up():
        with suppress(httpx.TransportError):
            return client.get("/health").is_success

    with (
        subprocess.Popen(configure(program, snippet, port, folder), env=home) as proxy,
        httpx.Client(base_url=f"http://localhost:{port}", timeout=60) as client,
    ):
        try:
            wait_for(is_up, 30)
            yield client
        finally:
            proxy.terminate()


@pytest.mark.parametrize("client", [(nginx, "nginx")], indirect=True, ids=["nginx"])
def test_a_dump_that_is_cut_off_does_not_look_complete(client, monkeypatch):
    def stream(*_):
        yield b"<a:a> <a:b> <a:c> .\n" * 10_000
        raise MemoryError

    monkeypatch.setattr(Dump, "stream", stream)
    with pytest.raises(httpx.TransportError):
        client.get("/dumps/all.nt")


def test_a_long_chinese_query_passes(client):
    answer = client.get("/sparql", params={"query": f"ASK {{ FILTER (STRLEN('{'字' * 5000}') = 5000) }}"})
    assert answer.json()["boolean"] is True


def test_a_write_passes_with_the_etag_that_the_proxy_gave(client, site):
    token = open_credential_store(site).issue_token(account(site, "reviewer"), "test", 1)
    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "gzip"}
    url = f"/staff/api/records/{site.view().refs('manuscript')[0].path}"
    tag = client.get(url, headers=headers).headers["etag"]
    edit = {"fields": {"備註": str(client.base_url)}}
    assert client.patch(url, json=edit, headers={**headers, "If-Match": tag}).status_code == 200
    assert client.patch(url, json=edit, headers={**headers, "If-Match": tag}).status_code == 412
