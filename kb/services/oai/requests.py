"""Validates OAI-PMH requests, and reads and writes resumption tokens."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from kb.core.errors import InputError

Arguments = dict[str, str]

TOKEN = "resumptionToken"

_LISTING = (("metadataPrefix",), ("from", "until", "set", TOKEN))
# The arguments that each verb requires, and the others that it allows.
_VERBS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "Identify": ((), ()),
    "ListMetadataFormats": ((), ("identifier",)),
    "ListSets": ((), (TOKEN,)),
    "GetRecord": (("identifier", "metadataPrefix"), ()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_NAME = r"[A-Za-z0-9_.!~*'()-]+"
_DAY, _CLOCK = r"[0-9]{4}-[0-9]{2}-[0-9]{2}", r"T[0-9]{2}:[0-9]{2}:[0-9]{2}Z"
_SYNTAX = {"metadataPrefix": re.compile(_NAME), "set": re.compile(f"{_NAME}(:{_NAME})*")}
_TIME = re.compile(f"{_DAY}({_CLOCK})?")
_TOKEN = re.compile(f"({_NAME})/({_NAME})?/({_DAY}{_CLOCK})?" + "/([0-9]{1,15})" * 3)


class OaiError(InputError):
    """One of OAI-PMH's error conditions."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class ListPosition:
    """A position in a list. The token holds all of it, so it never expires and works on any server."""

    prefix: str
    set_spec: str | None
    until: str | None
    after: int
    """The last entry of the harvest log that was sent."""
    cursor: int
    size: int

    @property
    def token(self) -> str:
        parts = (self.prefix, self.set_spec or "", self.until or "", self.after, self.cursor, self.size)
        return "/".join(map(str, parts))

    @classmethod
    def from_token(cls, token: str) -> "ListPosition":
        if (match := _TOKEN.fullmatch(token)) is None:
            raise unknown_token()
        return cls(match[1], match[2], match[3], int(match[4]), int(match[5]), int(match[6]))


def unknown_token() -> OaiError:
    return OaiError("badResumptionToken", "This repository gave no such token. Start the list again.")


def validate_arguments(pairs: Sequence[tuple[str, str]]) -> Arguments:
    """Raises badVerb or badArgument."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb, of: {', '.join(_VERBS)}.")
    arguments, (required, optional) = dict(pairs), _VERBS[verbs[0]]
    if len(arguments) < len(pairs):
        raise _bad_argument("An argument is repeated.")
    if arguments.keys() - {"verb", *required, *optional}:
        raise _bad_argument(f"{verbs[0]} takes {', '.join(required + optional) or 'no arguments'}.")
    if empty := [name for name, value in pairs if not value]:
        raise _bad_argument(f"{empty[0]} is empty.")
    if TOKEN in arguments:
        if len(arguments) > 2:
            raise _bad_argument(f"A {TOKEN} goes with the verb alone.")
    elif missing := [name for name in required if name not in arguments]:
        raise _bad_argument(f"{verbs[0]} needs {' and '.join(missing)}.")
    for name, syntax in _SYNTAX.items():
        if name in arguments and not syntax.fullmatch(arguments[name]):
            raise _bad_argument(f"{name} has a character that the protocol does not allow.")
    period_of(arguments)
    return arguments


def period_of(arguments: Arguments) -> tuple[str | None, str | None]:
    """Return the first and the last second of the requested period."""
    start, end = arguments.get("from"), arguments.get("until")
    if not all(map(_is_time, filter(None, (start, end)))):
        raise _bad_argument("Give from and until as 2026-12-21 or as 2026-12-21T15:00:00Z.")
    if start and end and len(start) != len(end):
        raise _bad_argument("Give from and until both as days, or both as seconds.")
    if start and end and start > end:
        raise _bad_argument("from is later than until.")
    return start and f"{start}T00:00:00Z"[:20], end and f"{end}T23:59:59Z"[:20]


def _is_time(text: str) -> bool:
    try:
        return bool(_TIME.fullmatch(text) and datetime.fromisoformat(text))
    except ValueError:
        return False


def _bad_argument(message: str) -> OaiError:
    return OaiError("badArgument", message)
