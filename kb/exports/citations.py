"""Citations: a sentence to copy, and RIS, BibTeX and CSL-JSON for reference managers."""

import json
import re
from dataclasses import dataclass

from kb.core.phrases import Phrase
from kb.core.terms import DCTERMS, DZ
from kb.exports.export_record import ExportReader, ExportRecord
from kb.model.records.record import Ref
from kb.views.view import View

# By class, first match: the type in CSL, in RIS and in BibTeX.
_KINDS = {
    DZ.Manuscript: ("manuscript", "MANSCPT", "misc"),
    DZ.RareBook: ("book", "BOOK", "book"),
    "http://purl.org/dc/dcmitype/StillImage": ("graphic", "ART", "misc"),
    "http://purl.org/dc/dcmitype/PhysicalObject": ("graphic", "ART", "misc"),
    "http://purl.org/dc/dcmitype/Text": ("manuscript", "MANSCPT", "misc"),
}
_OTHER_KIND = ("document", "GEN", "misc")
_EXACT_DATE = re.compile(r"(\d{4})(?:-(0\d|1[0-2])(?:-(\d\d))?)?")
# Braces are written as commands, because BibTeX counts them even after a backslash.
_TEX = str.maketrans(
    {
        **{character: f"\\{character}" for character in "#$%&_"},
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
    }
)


@dataclass(frozen=True, slots=True)
class Citation:
    """Each text is one line. It is empty if the record has no such value."""

    ref: Ref
    kinds: tuple[str, str, str]
    title: str
    authors: tuple[str, ...]
    date: str
    """As written in the record."""
    date_parts: tuple[int, ...]
    """Year, month and day, as far as they are certain."""
    publisher: str
    repository: str
    collection: Phrase
    url: str

    def as_sentence(self, language: str) -> str:
        if language.startswith("zh"):
            authors = "、".join(self.authors) + (f"（{self.date}）" if self.date and self.authors else "")
            title = f"〈{self.title}〉" + (f"（{self.date}）" if self.date and not self.authors else "")
            holding = "，".join(filter(None, (self.repository and f"{self.repository}藏", self.ref.key)))
            return "。".join(filter(None, (authors, title, self.publisher, holding, self.url)))
        holding = ", ".join(filter(None, (self.repository, self.ref.key)))
        parts = ("; ".join(self.authors), self.title, self.date, self.publisher, holding)
        return "".join(f"{part.removesuffix('.')}. " for part in parts if part) + self.url


def is_citable(view: View, ref: Ref) -> bool:
    return view.has(ref) and view.model.profile(ref.profile).is_collection


def build_citation(record: ExportRecord) -> Citation:
    date = next(iter(record.dates), None)
    exact = _EXACT_DATE.fullmatch(date.node.get(DZ.edtf) or "") if date else None
    return Citation(
        ref=record.ref,
        kinds=next((kinds for each, kinds in _KINDS.items() if each in record.profile.classes), _OTHER_KIND),
        title=_one_line(next(iter(record.titles), record.label)),
        authors=tuple(map(_one_line, record.names(DCTERMS.creator))),
        date=_one_line(record.date_in_words(date)) if date else "",
        date_parts=tuple(int(part) for part in exact.groups() if part) if exact else (),
        publisher=_one_line("; ".join(record.names(DCTERMS.publisher, without=(DZ.repository,)))),
        repository=_one_line("; ".join(record.names(DZ.repository))),
        collection=record.profile.label,
        url=record.iri,
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())


def write_ris(view: View, ref: Ref) -> bytes:
    cited = build_citation(ExportReader(view).describe(ref))
    parts = [f"{part:0{width}}" for part, width in zip(cited.date_parts, (4, 2, 2), strict=False)]
    tags = [
        ("TY", cited.kinds[1]),
        ("TI", cited.title),
        *(("AU", name) for name in cited.authors),
        ("PY", "".join(parts[:1])),
        ("DA", "/".join([*parts, "", "", ""][:4]) if parts else cited.date and f"///{cited.date}"),
        ("PB", cited.publisher),
        ("DB", cited.repository),
        ("AN", _one_line(ref.key)),
        ("UR", cited.url),
    ]
    return ("".join(f"{tag}  - {text}\r\n" for tag, text in tags if text) + "ER  - \r\n").encode()


def write_bibtex(view: View, ref: Ref) -> bytes:
    cited = build_citation(ExportReader(view).describe(ref))
    holding = ", ".join(filter(None, (cited.repository, _one_line(ref.key))))
    fields = {
        "title": f"{{{cited.title.translate(_TEX)}}}",
        # In braces, so that no name is split into a given name and a surname.
        "author": " and ".join(f"{{{name.translate(_TEX)}}}" for name in cited.authors),
        "year": str(cited.date_parts[0]) if cited.date_parts else cited.date.translate(_TEX),
        "publisher": cited.publisher.translate(_TEX),
        "note": holding.translate(_TEX),
        "url": cited.url,
    }
    key = re.sub(r"[^A-Za-z0-9_.:-]", "", ref.path.replace("/", ":"))
    body = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items() if text)
    return f"@{cited.kinds[2]}{{{key},\n{body}}}\n".encode()


def write_csl_json(view: View, ref: Ref) -> bytes:
    cited = build_citation(ExportReader(view).describe(ref))
    item = {
        "id": cited.url,
        "type": cited.kinds[0],
        "title": cited.title,
        "author": [{"literal": name} for name in cited.authors],
        "issued": {"date-parts": [cited.date_parts]}
        if cited.date_parts
        else cited.date and {"literal": cited.date},
        "publisher": cited.publisher,
        "archive": cited.repository,
        "archive_collection": cited.collection.zh,
        "archive_location": ref.key,
        "URL": cited.url,
    }
    filled = {name: value for name, value in item.items() if value}
    return (json.dumps([filled], ensure_ascii=False, indent=2) + "\n").encode()
