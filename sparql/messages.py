"""Messages between the pool and a worker: a JSON header, then a body of bytes."""

import json
import struct
from typing import IO, Any, NamedTuple

_LENGTHS = struct.Struct("!QQ")


class WorkerMessage(NamedTuple):
    header: dict[str, Any]
    body: bytes = b""


def send(pipe: IO[bytes], message: WorkerMessage) -> None:
    header = json.dumps(message.header).encode()
    pipe.write(_LENGTHS.pack(len(header), len(message.body)) + header)
    pipe.write(message.body)
    pipe.flush()


def receive(pipe: IO[bytes]) -> WorkerMessage | None:
    """The next message, or None if the other side ended before all of it came."""
    lengths = pipe.read(_LENGTHS.size)
    if len(lengths) < _LENGTHS.size:
        return None
    header_length, body_length = _LENGTHS.unpack(lengths)
    header, body = pipe.read(header_length), pipe.read(body_length)
    if (len(header), len(body)) != (header_length, body_length):
        return None
    return WorkerMessage(json.loads(header), body)
