"""Run the site in uvicorn."""

import os
import socket

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from kb.catalogue import Catalogue
from web.app import create_app

_SHUTDOWN_SECONDS = 10


def app_from_environment() -> FastAPI:
    """The site of the catalogue that `DIANZANG_KB` names. Each worker process makes its own."""
    return create_app(Catalogue(os.environ["DIANZANG_KB"]))


def run(listener: socket.socket, workers: int) -> None:
    config = uvicorn.Config(
        f"{__name__}:{app_from_environment.__name__}",
        factory=True,
        workers=workers,
        server_header=False,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        # A query of the longest allowed size fits in a GET, percent-encoded.
        h11_max_incomplete_event_size=1024 * 1024,
    )
    server = uvicorn.Server(config)
    if workers > 1:
        Multiprocess(config, sockets=[listener]).run()
    else:
        server.run(sockets=[listener])
