"""The settings of the outside store. They are a part of `kb.settings.Settings`."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, Field, SecretStr, ValidationInfo, field_validator
from pyoxigraph import NamedNode


def _checked_graph(iri: str) -> str:
    try:
        return NamedNode(iri).value
    except ValueError:
        raise ValueError(f"{iri!r} is no IRI. Give one such as https://example.org/graph") from None


def _checked_endpoint(url: str) -> str:
    parts = urlsplit(url)
    if "@" in parts.netloc:
        raise ValueError("Keep the password out of the URL: set store_user and store_password")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(f"{url!r} is no endpoint. Give one such as https://example.org/sparql")
    return url


Endpoint = Annotated[str, AfterValidator(_checked_endpoint)]


class StoreSettings(BaseModel):
    store_url: Endpoint | None = Field(
        None, description="The SPARQL endpoint of the store that `push` fills."
    )
    store_update_url: Endpoint | None = Field(
        None, description="Where it takes updates, if not at store_url."
    )
    store_data_url: Endpoint | None = Field(
        None, description="Its Graph Store Protocol endpoint. Without one, statements are sent as updates."
    )
    store_graph: Annotated[str, AfterValidator(_checked_graph)] = Field(
        "urn:dianzang:public", description="The graph that holds the public view there."
    )
    store_user: str | None = Field(None, description="The user, for a store that asks for a login.")
    store_password: SecretStr = Field(SecretStr(""), description="That user's password.")
    store_answers: bool = Field(
        False, description="Pass public queries to that store, whenever it holds the current public view."
    )
    store_connections: int = Field(
        16, gt=0, description="The most queries that a process passes to it at once."
    )

    @field_validator("store_answers")
    @classmethod
    def _has_a_store(cls, answers: bool, info: ValidationInfo) -> bool:
        if answers and not info.data.get("store_url"):
            raise ValueError("It needs store_url too")
        return answers
