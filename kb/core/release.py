"""What tells one installed release from another."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def code_digest() -> str:
    """It changes with any change to the code that makes exports, whatever the version number says."""
    files = sorted(path for path in Path(__file__).parents[1].rglob("*") if path.suffix in (".py", ".tsv"))
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).hexdigest()
