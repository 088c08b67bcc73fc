"""MARC 21 and CMARC records, in ISO 2709 or MARCXML. marc.toml and cmarc.toml say where each field goes."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from kb.model.profiles.fields import Profile
from kb.model.profiles.model import Model
from kb.model.records.rows import Row, Rows
from kb.values.han import HAN
from loaders import messages
from loaders.decoding import decode_as
from loaders.exchange.record_builder import DefaultsTracker, ExchangeRecordBuilder, load_mapping
from loaders.row_builder import RowBuilder
from loaders.size_checks import check_item_count
from loaders.sources import InputFile
from loaders.xml_parsing import Element, text_of

_END_OF_RECORD = b"\x1d"
_LEADER = "LDR"
_ALTERNATE_SCRIPT = "880"
_LINK = re.compile(r"(\d{3})-(\d+)")
_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e]")
_BETWEEN_HAN = re.compile(f"(?<=[{HAN}]) (?=[{HAN}])")
_CLOSING_MARKS = " /:;,=／：；，＝،"
# A final full stop is removed, unless it belongs to an initial or a short abbreviation: `Li, C.`, `2 v.`
_FULL_STOP = re.compile(r"(?:(?<=[^\W\d_]{3})|(?<=[^A-Za-z.]))[.．]$")


@dataclass(frozen=True, slots=True)
class _Field:
    tag: str
    indicators: str
    subfields: tuple[tuple[str, str], ...]
    """A control field has one subfield, with an empty code."""
    romanized: "_Field | None" = None
    """For a field in the original script (880), the romanized field that it replaces."""


_Record = list[_Field] | str
"""A record's fields, or why it cannot be read."""


def holds_marc(root: Element) -> bool:
    return next(root.iter("{*}datafield", "{*}controlfield"), None) is not None


def read_marcxml(file: str, root: Element, model: Model) -> Rows:
    holders = (field.getparent() for field in root.iter("{*}controlfield", "{*}datafield"))
    records = [holder for holder in dict.fromkeys(holders) if holder is not None]
    return _rows(file, map(_from_xml, records), model)


def read_iso2709(source: InputFile, model: Model, encoding: str | None) -> Rows:
    check_item_count(source.name, source.data.count(_END_OF_RECORD))
    # Split at the terminators, so that a wrong length in one record does not break the records after it.
    chunks = (chunk.lstrip(b"\xef\xbb\xbf \r\n\x1a\0") for chunk in source.data.split(_END_OF_RECORD))
    if encoding:
        decode_as(InputFile(source.name, b"  "), encoding)  # Refuses an unknown encoding once.
    return _rows(source.name, (_from_bytes(chunk, encoding) for chunk in chunks if chunk), model)


def _from_xml(record: Element) -> _Record:
    fields = [_Field(f.get("tag", ""), "", (("", f.text or ""),)) for f in record.iterfind("{*}controlfield")]
    fields += (_leader(each.text or "") for each in record.iterfind("{*}leader"))
    for field in record.iterfind("{*}datafield"):
        subfields = tuple((each.get("code", ""), text_of(each)) for each in field.iterfind("{*}subfield"))
        fields.append(
            _Field(field.get("tag", ""), field.get("ind1", " ") + field.get("ind2", " "), subfields)
        )
    return fields


def _from_bytes(chunk: bytes, encoding: str | None) -> _Record:
    import pymarc

    from loaders.exchange.marc8 import decode_marc8

    logging.getLogger("pymarc").setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            record = pymarc.Record(chunk + _END_OF_RECORD, to_unicode=False)
        # Many systems write UTF-8 without saying so in the leader.
        encoding = encoding or ("utf-8" if chunk[9:10] == b"a" or _is_utf8(chunk) else None)

        def text(raw: Any) -> str:
            return decode_as(InputFile("", raw), encoding) if encoding else decode_marc8(raw)

        return [_leader(str(record.leader))] + [
            _Field(field.tag, "", (("", text(field.data)),))
            if field.control_field
            else _Field(
                field.tag, "".join(field.indicators or ""), tuple((c, text(v)) for c, v in field.subfields)
            )
            for field in record.fields
        ]
    except Exception as error:  # pymarc can raise any exception on a damaged record.
        return str(error.__cause__ or error) or type(error).__name__


def _leader(text: str) -> _Field:
    return _Field(_LEADER, "", (("", text),))


def _is_utf8(chunk: bytes) -> bool:
    return b"\x1b" not in chunk and "\ufffd" not in chunk.decode("utf-8", "replace")


def _rows(file: str, records: Iterable[_Record], model: Model) -> Rows:
    found = list(records)
    tags = {field.tag for record in found if not isinstance(record, str) for field in record}
    # CMARC, like the UNIMARC that it comes from, has its title in 200.
    mapping = load_mapping("cmarc" if "200" in tags and "245" not in tags else "marc")
    profile = model.profile(mapping["profile"])
    rows: list[Row] = []
    read: set[str] = set()
    assumptions = DefaultsTracker(profile, model, mapping["defaults"])
    for number, record in enumerate(found, 1):
        if isinstance(record, str):
            builder = RowBuilder()
            builder.findings.append(messages.damaged_record(record))
        elif any(field.tag == _LEADER and field.subfields[0][1][5:6] == "d" for field in record):
            continue
        else:
            fields = list(_in_original_script(record))
            read.update(field.tag for field in fields)
            assumptions.complete(filing := _build_record(profile, fields, mapping))
            builder = filing.builder
            texts = (text for field in fields for _, text in field.subfields)
            builder.findings += (messages.unknown_character(text) for text in texts if "〓" in text)
        rows.append(builder.row(profile, file, number))
    patterns = re.compile("|".join(tag for rule in mapping["rules"] for tag in rule["tags"]))
    unread = sorted(tag for tag in read - {_LEADER} if not patterns.fullmatch(tag))
    findings = [messages.unmapped(unread)] if unread else []
    findings += [messages.deleted_records(deleted)] if (deleted := len(found) - len(rows)) else []
    return Rows(tuple(rows), (*(replace(each, file=file) for each in findings), *assumptions.findings(file)))


def _in_original_script(fields: list[_Field]) -> Iterator[_Field]:
    """The fields, with each romanized one replaced by the 880 that it is linked to."""
    originals: dict[tuple[str, str], list[_Field]] = {}
    for field in fields:
        if field.tag == _ALTERNATE_SCRIPT and (link := _link(field)):
            originals.setdefault(link, []).append(replace(field, tag=link[0]))
    for field in fields:
        link = _link(field)
        if field.tag != _ALTERNATE_SCRIPT or not link:
            twins = originals.pop((field.tag, link[1]), []) if link else []
            yield from [replace(twin, romanized=field) for twin in twins] or [field]
    for unlinked in originals.values():
        yield from unlinked


def _link(field: _Field) -> tuple[str, str] | None:
    match = _LINK.match(next((value for code, value in field.subfields if code == "6"), ""))
    return (match[1], match[2].lstrip("0")) if match else None


def _build_record(
    profile: Profile, fields: list[_Field], mapping: Mapping[str, Any]
) -> ExchangeRecordBuilder:
    filing = ExchangeRecordBuilder(profile, mapping["overflow"])
    for rule in mapping["rules"]:
        for field in (field for field in fields if _applies(rule, field)):
            if rule.get("romanized") and field.romanized is None:
                continue
            source = field.romanized if rule.get("romanized") and field.romanized else field
            values = {name: _texts(source, codes, rule) for name, codes in rule["to"].items()}
            if "group" not in rule:
                for name, texts in values.items():
                    if not (rule.get("fallback") and filing.has(name)):
                        filing.add([name, *rule.get("else", ())], texts)
            elif any(next(iter(values.values()))):
                filing.add_entry(rule["group"], {name: "".join(texts) for name, texts in values.items()})
    return filing


def _applies(rule: Mapping[str, Any], field: _Field) -> bool:
    is_tagged = re.fullmatch("|".join(rule["tags"]), field.tag) is not None
    return is_tagged and ("second_indicator" not in rule or field.indicators[1:] in rule["second_indicator"])


def _texts(field: _Field, codes: str, rule: Mapping[str, Any]) -> list[str]:
    pieces = [value for code, value in field.subfields if code in codes]
    return [_text([piece], rule) for piece in pieces] if rule.get("each") else [_text(pieces, rule)]


def _text(pieces: list[str], rule: Mapping[str, Any]) -> str:
    """Join subfields into one text, and remove the trailing punctuation."""
    if "positions" in rule:
        first, last = rule["positions"]
        pieces = [piece[first : last + 1].strip("|") for piece in pieces]
    if "join" in rule:
        pieces = [_tidy(piece) for piece in pieces]
    text = _tidy(rule.get("join", " ").join(filter(None, pieces)), is_prose=rule.get("prose", False))
    if rule.get("close_up"):
        text = _BETWEEN_HAN.sub("", text)
    # In `昭和10-11 [1935-1936]` the brackets tell the Western years from the others, so they stay.
    if rule.get("unbracket") and not re.search(r"[0-9][^\[\]]*\[[^\]]*[0-9]{4}", text):
        text = _tidy(re.sub(r"[\[\]]", "", text))
    return "" if text.lower().rstrip(".") in rule.get("unknown", ()) else text


def _tidy(text: str, *, is_prose: bool = False) -> str:
    text = " ".join(unicodedata.normalize("NFC", _DIRECTION_MARKS.sub("", text)).split())
    return text if is_prose else _FULL_STOP.sub("", text.rstrip(_CLOSING_MARKS)).rstrip(_CLOSING_MARKS)
