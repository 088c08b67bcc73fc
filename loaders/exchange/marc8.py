"""MARC-8 text. pymarc decodes it, but turns what it does not know into a space, and leaves `&#x…;` alone."""

import re

import pymarc
from pymarc.marc8_mapping import CODESETS, ODD_MAP

UNKNOWN = "〓"

_EAST_ASIAN, _EXTENDED_LATIN = 0x31, 0x45
_EAST_ASIAN_RUN = re.compile(rb"(\x1b\$,?1)([^\x1b]*)")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")
_BIG5_PAIR = re.compile(rb"[\xa4-\xc6][\x40-\xfe][\xa4-\xc6][\x40-\xfe]|[\x80-\xff]{6}")
_VIETNAMESE_HORNS = re.compile(rb"[\xad\xbd][\xe0-\xfe]*[\xac\xbc]")


def decode_marc8(raw: bytes) -> str:
    """Raise ValueError for text in another encoding. pymarc would turn Big5 into accents and blanks."""
    if b"\x1b" not in raw and (
        _BIG5_PAIR.search(_VIETNAMESE_HORNS.sub(b" ", raw))
        or any(byte > 0x7F and byte not in CODESETS[_EXTENDED_LATIN] for byte in raw)
    ):
        raise ValueError("its text is neither UTF-8 nor MARC-8")
    text = str(pymarc.marc8_to_unicode(_EAST_ASIAN_RUN.sub(_marking_unknown, raw), hide_utf8_warnings=True))
    return _REFERENCE.sub(_character, text)


def _marking_unknown(run: re.Match[bytes]) -> bytes:
    def known_or_marked(code: bytes) -> bytes:
        is_known = int.from_bytes(code) in CODESETS[_EAST_ASIAN] or int.from_bytes(code) in ODD_MAP
        return code if is_known else b"\x1b(B&#x%X;\x1b$1" % ord(UNKNOWN)

    marked = b"".join(known_or_marked(run[2][at : at + 3]) for at in range(0, len(run[2]), 3))
    # pymarc reads a character after each escape, so two escapes must not meet.
    return (run[1] + marked).replace(b"\x1b$1\x1b(B", b"\x1b(B").removesuffix(b"\x1b$1")


def _character(reference: re.Match[str]) -> str:
    code = int(reference[1], 16)
    return chr(code) if code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF else UNKNOWN
