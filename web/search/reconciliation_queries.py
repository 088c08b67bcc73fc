"""A batch of reconciliation queries, read and checked."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from kb.core.errors import InputError
from kb.model.profiles.model import Model
from kb.model.records.record import Ref
from kb.views.index.syntax import find_fields
from kb.views.search.reconciliation import FieldConstraint

MOST_QUERIES = 100
MOST_CANDIDATES = 100
_USUAL_CANDIDATES = 5


class Entity(BaseModel):
    id: str
    name: str = ""


_Value = Entity | str | int | float | bool


class Property(BaseModel):
    pid: str
    v: _Value | Annotated[list[_Value], Field(max_length=20)]


class ReconciliationQuery(BaseModel):
    query: str = ""
    type: str | Annotated[list[str], Field(max_length=50)] | None = None
    limit: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    properties: Annotated[list[Property], Field(max_length=10)] = []
    type_strict: Literal["any", "should", "all"] | None = None

    @property
    def profiles(self) -> list[str]:
        names = [self.type] if isinstance(self.type, str) else self.type or []
        return [name for name in dict.fromkeys(names) if name]

    @property
    def size(self) -> int:
        return min(int(self.limit or _USUAL_CANDIDATES), MOST_CANDIDATES)

    def clues(self, model: Model) -> list[FieldConstraint]:
        clues = []
        for each in self.properties:
            if not find_fields(each.pid, model):
                raise InputError(f"There is no property {each.pid[:60]!r}.")
            given = each.v if isinstance(each.v, list) else [each.v]
            if values := tuple(_value(value, model) for value in given if str(value).strip()):
                clues.append(FieldConstraint(each.pid, values))
        return clues


_BATCH: TypeAdapter[dict[str, ReconciliationQuery]] = TypeAdapter(dict[str, ReconciliationQuery])


def read_batch(text: str) -> dict[str, ReconciliationQuery]:
    try:
        batch = _BATCH.validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, ("queries", *first["loc"])))[:200]
        raise InputError(f"{where}: {first['msg']}.") from error
    if len(batch) > MOST_QUERIES:
        raise InputError(f"A batch may have at most {MOST_QUERIES} queries.")
    return batch


def _value(value: _Value, model: Model) -> Ref | str:
    if isinstance(value, Entity):
        # An entity that was matched in another service has an id that means nothing here.
        ref = Ref.from_path(value.id)
        return ref if ref.profile in model.profiles or not value.name else value.name
    # A spreadsheet's 1757 may arrive as 1757.0.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
