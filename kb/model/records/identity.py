"""Record identity: a record has either its own key, or an id generated from its identity fields."""

import hashlib
import json
import re
import unicodedata
from base64 import b32encode
from collections.abc import Iterable, Sequence

from kb.model.profiles.fields import Profile
from kb.model.records.record import Node, Ref

MAX_KEY_LENGTH = 200

# Invisible characters that get copied from web pages. Joiners are not listed: some scripts need them.
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u3000"), 0x20)
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | _SPACES | _INVISIBLE
_WITH_KEY = re.compile(r"(.*)\{([^{}]+)\}", re.DOTALL)


def normalize_key(key: str) -> str:
    """Normalize a key, so that `ＭＳ－１０２` equals `MS-102`, and the two encodings of `é` are equal."""
    return unicodedata.normalize("NFC", key.translate(_NARROW)).strip()


def split_key(text: str) -> tuple[str, str | None]:
    """Split `和才 {p4k2}` into the text and the key in braces."""
    match = _WITH_KEY.fullmatch(text) if text.endswith("}") else None
    return (match[1].strip(), normalize_key(match[2])) if match else (text, None)


def identity(values: Iterable[Sequence[str | Ref]]) -> str:
    """One string for the values of a profile's identity fields."""
    fields = [sorted(map(_plain, each)) for each in values]
    while fields and not fields[-1]:
        fields.pop()
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))


def _plain(value: str | Ref) -> str:
    if isinstance(value, Ref):
        return str(value)
    return " ".join(unicodedata.normalize("NFKC", value.translate(_INVISIBLE)).split())


def identity_of(profile: Profile, root: Node) -> str:
    return identity([v.ref or v.value for v in root.all(field.path)] for field in profile.identity_fields)


def identities_of(profile: Profile, root: Node) -> list[str]:
    """Return the lookup strings of a record other than its key: its identity, or later volumes' numbers."""
    if profile.identity_fields:
        return [identity_of(profile, root)]
    first, *others = profile.key_fields
    if any(root.all(field.path) for field in others):
        return []
    return [identity([[value.value]]) for value in root.all(first.path)[1:]]


def mint_ref(profile: str, identity: str, attempt: int = 0) -> Ref:
    """The id that a new record gets. The same input makes the same IRIs in any catalogue.

    It starts with a letter, so that no spreadsheet takes it for a number.
    """
    digest = hashlib.sha256(f"{profile}\n{identity}\n{attempt}".encode()).digest()
    return Ref(profile, profile[0] + b32encode(digest).decode()[:9].lower())
