"""The OWL ontology, its code tables and its alignments, as Turtle files."""

from pathlib import Path


def files() -> list[Path]:
    return sorted(Path(__file__).parent.rglob("*.ttl"))
