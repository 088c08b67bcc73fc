"""Ask an outside service for candidates, by the Reconciliation Service API 0.2."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

import httpx
from pydantic import BaseModel, TypeAdapter, ValidationError

from kb.core.errors import DianzangError
from kb.core.settings import ReconciliationService
from kb.values.authority_links import entity_iri, is_web_iri

_SECONDS, _LARGEST_ANSWER, _CANDIDATES = 20, 2_000_000, 5


class ServiceError(DianzangError):
    """The service did not answer, or not by the protocol."""


@dataclass(frozen=True, slots=True)
class OutsideCandidate:
    iri: str
    name: str
    description: str
    score: float


class _Entity(BaseModel):
    id: str | int
    name: str = ""
    description: str | None = None
    score: float = 0


class _Results(BaseModel):
    result: list[_Entity] = []


class _Manifest(BaseModel):
    identifierSpace: str = ""  # noqa: N815
    view: dict[str, str] = {}
    defaultTypes: list[_Entity] = []  # noqa: N815

    def iri_of(self, entity: _Entity) -> str:
        name = str(entity.id)
        if name.startswith(("http://", "https://")):
            return name
        name = quote(name, safe="/%:")
        is_prefix = self.identifierSpace.endswith(("/", "#")) or "url" not in self.view
        return self.identifierSpace + name if is_prefix else self.view["url"].replace("{{id}}", name)


def find_candidates(
    service: ReconciliationService, profile: str, names: Sequence[str]
) -> list[list[OutsideCandidate]]:
    """The candidates for each name, best first."""
    if not names:
        return []
    try:
        with httpx.Client(timeout=_SECONDS, headers={"User-Agent": "Dianzang"}) as client:
            manifest = _Manifest.model_validate_json(_fetch(client, service.url))
            is_known = any(each.id == profile for each in manifest.defaultTypes)
            kind = service.types.get(profile) or (profile if is_known else None)
            query = {"limit": _CANDIDATES, **({"type": kind} if kind else {})}
            batch = {f"q{number}": {"query": name, **query} for number, name in enumerate(names)}
            body = _fetch(client, service.url, {"queries": json.dumps(batch)})
        answers = TypeAdapter(dict[str, _Results]).validate_json(body)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise ServiceError(f"{service.url} did not answer: {error}") from error
    except ValidationError as error:
        raise ServiceError(f"{service.url} does not answer as a reconciliation service.") from error
    return [
        [
            OutsideCandidate(iri, each.name, each.description or "", each.score)
            for each in answers.get(key, _Results()).result[:_CANDIDATES]
            if is_web_iri(iri := entity_iri(manifest.iri_of(each)))
        ]
        for key in batch
    ]


def _fetch(client: httpx.Client, url: str, form: dict[str, str] | None = None) -> bytes:
    """Redirects are not followed, so that only the address in the settings is called."""
    body, deadline = b"", time.monotonic() + _SECONDS
    with client.stream("POST" if form else "GET", url, data=form) as response:
        for piece in response.raise_for_status().iter_bytes():
            body += piece
            if len(body) > _LARGEST_ANSWER or time.monotonic() > deadline:
                raise ServiceError(f"{url} sent over {_LARGEST_ANSWER:,} bytes, or took over {_SECONDS} s.")
    return body
