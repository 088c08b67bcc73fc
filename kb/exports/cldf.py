"""Interlinear text as a CLDF TextCorpus: a row for each translation that is glossed word by word."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pyoxigraph import NamedNode

from kb.core.terms import DZ, SKOS
from kb.exports.images.page_sequence import image_record
from kb.exports.images.translations import read_translation
from kb.model.records.labels import code_or_text
from kb.model.records.record import Node, Record, Ref
from kb.views.view import View

METADATA = "TextCorpus-metadata.json"

_TERMS = "http://cldf.clld.org/v1.0/terms.rdf#"
_MISSING = "…"
"""Replaces an empty sound or gloss, so that the two lines stay aligned."""


@dataclass(frozen=True, slots=True)
class _Language:
    id: str
    name: str
    iso_code: str = ""


_CHINESE, _UNKNOWN = _Language("zho", "Chinese", "zho"), _Language("und", "Undetermined")


def _column(name: str, term: str | None = None, **more: object) -> dict[str, Any]:
    return {"name": name, "datatype": "string", **({"propertyUrl": _TERMS + term} if term else {}), **more}


_EXAMPLES = (
    _column("ID", "id", required=True),
    _column("Language_ID", "languageReference", required=True),
    _column("Primary_Text", "primaryText", required=True),
    _column("Analyzed_Word", "analyzedWord", separator="\t"),
    _column("Gloss", "gloss", separator="\t"),
    _column("Translated_Text", "translatedText"),
    _column("Meta_Language_ID", "metaLanguageReference"),
    _column("Comment", "comment"),
    _column("Book"),
    _column("Page", datatype="integer"),
    _column("Translator", separator="\t"),
    _column("Record", datatype="anyURI"),
)
_LANGUAGES = (
    _column("ID", "id", required=True),
    _column("Name", "name"),
    _column("ISO639P3code", "iso639P3code"),
)


def cldf_files(view: View, profile: str | None = None) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name and content. `profile` is the profile of the translations or of their books."""
    languages, rows = {_CHINESE: None}, list[tuple[str, int, tuple[object, ...]]]()
    for record, book in _glossed_translations(view, profile):
        translation, language = read_translation(view, record), _language_of(view, book)
        languages[language] = None
        sounds, glosses = (
            [_one_line(word) for word in line] for line in zip(*translation.words, strict=True)
        )
        image = next((image_record(view, each.ref) for each in record.root.all(DZ.image) if each.ref), None)
        page = image.number if image else None
        row = (
            _identifier(record.ref.key),
            language.id,
            " ".join(sounds),
            "\t".join(sounds),
            "\t".join(glosses),
            next(iter(translation.free), ""),
            _CHINESE.id,
            "\n".join((*translation.free[1:], *translation.notes)),
            book.ref.key,
            page,
            "\t".join(map(_one_line, translation.translators)),
            view.iri(record.ref).value,
        )
        rows.append((book.ref.key, page or 0, row))
    rows.sort(key=lambda each: each[:2])
    yield METADATA, json.dumps(_metadata(view), ensure_ascii=False, indent=2).encode()
    yield "examples.csv", _csv(_EXAMPLES, (row for _, _, row in rows))
    yield "languages.csv", _csv(_LANGUAGES, ((each.id, each.name, each.iso_code) for each in languages))


def _glossed_translations(view: View, profile: str | None) -> Iterator[tuple[Record, Record]]:
    """Each translation with its book."""
    names = (name for name, each in view.model.profiles.items() if DZ.Translation in each.classes)
    book: Record | None = None
    for record in filter(None, (view.record(ref) for name in names for ref in view.refs(name))):
        owner: Ref | None = next((value.ref for value in record.root.all(DZ.belongsTo)), None)
        if owner and record.root.all(DZ.interlinear) and profile in (None, record.ref.profile, owner.profile):
            book = book if book and book.ref == owner else view.record(owner)
            if book:
                yield record, book


def _language_of(view: View, book: Record) -> _Language:
    """Return the first language in the book's record."""
    value: Node | None = next(iter(book.root.all(DZ.language)), None)
    if value is None:
        return _UNKNOWN
    if not isinstance(value.term, NamedNode):
        return _Language(_identifier(f"language {value.value}"), value.value)
    label, notations = view.model.label(value.value), view.model.definitions.texts(value.term, SKOS.notation)
    iso_code = next((each for each in notations if re.fullmatch("[a-z]{3}", each)), "")
    name = label.en if label else code_or_text(value, view.model)
    return (
        _CHINESE
        if iso_code == _CHINESE.iso_code
        else _Language(iso_code or _identifier(name), name, iso_code)
    )


def _identifier(name: str) -> str:
    """CLDF allows ASCII letters, digits, _ and - only."""
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else hashlib.sha256(name.encode()).hexdigest()[:12]


def _one_line(text: str) -> str:
    return " ".join(text.split()) or _MISSING


def _csv(columns: tuple[dict[str, Any], ...], rows: Iterable[tuple[object, ...]]) -> bytes:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(column["name"] for column in columns)
    writer.writerows(rows)
    return text.getvalue().encode()


def _metadata(view: View) -> dict[str, Any]:
    language = {"resource": "languages.csv", "columnReference": ["ID"]}
    keys = [
        {"columnReference": [name], "reference": language} for name in ("Language_ID", "Meta_Language_ID")
    ]
    return {
        "@context": ["http://www.w3.org/ns/csvw", {"@language": "en"}],
        "dc:conformsTo": _TERMS + "TextCorpus",
        "dc:title": "Interlinear translations",
        "dcat:accessURL": view.base_url,
        "dialect": {"commentPrefix": None},
        "tables": [
            {
                "url": "examples.csv",
                "dc:conformsTo": _TERMS + "ExampleTable",
                "tableSchema": {"columns": _EXAMPLES, "primaryKey": ["ID"], "foreignKeys": keys},
            },
            {
                "url": "languages.csv",
                "dc:conformsTo": _TERMS + "LanguageTable",
                "tableSchema": {"columns": _LANGUAGES, "primaryKey": ["ID"]},
            },
        ],
    }
