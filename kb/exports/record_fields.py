"""Finds which fields of a record have values, by the meaning of the fields. It needs no view."""

from collections.abc import Iterable

from kb.model.meanings import FieldChain, chains_meaning
from kb.model.profiles.crosswalks import CrosswalkLine, Placeholder
from kb.model.profiles.model import Model
from kb.model.records.record import Node, Record

NodePath = tuple[Node, ...]
"""The record's root, then one value for each step of a line's `each`."""


class RecordFields:
    def __init__(self, model: Model, record: Record) -> None:
        self.model = model
        self.ref, self.root = record
        self.profile = model.profile(record.ref.profile)

    def chains(self, terms: tuple[str, ...], without: tuple[str, ...] = ()) -> list[FieldChain]:
        """The fields that mean any of these terms, in form order."""
        return chains_meaning(self.model, self.profile, terms, without)

    def has(self, *terms: str) -> bool:
        return any(self.root.at(tuple(field.path for field in chain)) for chain in self.chains(terms))

    def lacking(self, elements: Iterable[str], lines: tuple[CrosswalkLine, ...]) -> tuple[str, ...]:
        """Return the elements that get no value from these lines of a crosswalk."""
        return tuple(
            name
            for name in elements
            if not any(self._has_value(line) for line in lines if line.element == name)
        )

    def trails(self, line: CrosswalkLine) -> list[NodePath]:
        trails: list[NodePath] = [(self.root,)]
        for step in line.each:
            trails = [(*trail, node) for trail in trails for node in trail[-1].all(step.path)]
        return trails

    def _has_value(self, line: CrosswalkLine) -> bool:
        return any(
            any(piece) and all(isinstance(part, str) or slot_values(line, part, trail) for part in piece)
            for trail in self.trails(line)
            for piece in line.pieces
        )


def slot_values(line: CrosswalkLine, slot: Placeholder, trail: NodePath) -> list[Node]:
    fields, positions = slot.column.fields, slot.column.positions
    shared = 0
    while shared < min(len(fields), len(line.each)) and fields[shared] is line.each[shared]:
        shared += 1
    nodes = [trail[shared]]
    for field, position in zip(fields[shared:], positions[shared:], strict=True):
        chosen = slice(position - 1, position) if position else slice(None)
        nodes = [value for node in nodes for value in node.all(field.path)[chosen]]
    return nodes
