"""The settings of the outside store. They are a part of `kb.core.settings.Settings`."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, Field, SecretStr, ValidationInfo, field_validator
from pyoxigraph import NamedNode


def _checked_graph(iri: str) -> str:
    try:
        return NamedNode(iri).value
    except ValueError:
        raise ValueError(f"{iri!r} is not an IRI. Give one such as https://example.org/graph") from None


def _checked_endpoint(url: str) -> str:
    parts = urlsplit(url)
    if "@" in parts.netloc:
        raise ValueError("Keep the password out of the URL: set store_user and store_password")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(f"{url!r} is not an endpoint. Give one such as https://example.org/sparql")
    return url


Endpoint = Annotated[str, AfterValidator(_checked_endpoint)]


class StoreSettings(BaseModel):
    store_url: Endpoint | None = None
    store_update_url: Endpoint | None = None
    store_data_url: Endpoint | None = None
    store_graph: Annotated[str, AfterValidator(_checked_graph)] = "urn:dianzang:public"
    store_user: str | None = None
    store_password: SecretStr = SecretStr("")
    store_answers: bool = False
    store_connections: int = Field(16, gt=0)

    @field_validator("store_answers")
    @classmethod
    def _has_a_store(cls, answers: bool, info: ValidationInfo) -> bool:
        if answers and not info.data.get("store_url"):
            raise ValueError("It needs store_url too")
        return answers
