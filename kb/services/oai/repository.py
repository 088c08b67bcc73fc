"""The six verbs. Datestamps and deletions come from the harvest log, and metadata from the public view."""

import re
from dataclasses import replace
from urllib.parse import urlsplit

from kb.core.settings import DOMAIN_NAME, Settings
from kb.exports.descriptions import Reader
from kb.exports.formats import OAI_FORMATS, OAI_STANDARDS
from kb.exports.markup import XSI, Markup, branch, empty, leaf
from kb.ledger.harvest_log import HarvestEntry, HarvestLog, HarvestRange
from kb.ledger.ledger import Ledger
from kb.ledger.publications import publication_time
from kb.model.profiles.fields import Profile
from kb.model.records.record import Ref
from kb.services.oai.requests import TOKEN, Arguments, Position, ProtocolError, period_of, unknown_token
from kb.views.view import View

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"

_NO_DOMAIN = "dianzang.localhost"
_IDENTIFIERS = f"{NAMESPACE}oai-identifier"


class Repository:
    """Answers one request. The ledger must be in the state that the view shows."""

    def __init__(self, view: View, ledger: Ledger, settings: Settings) -> None:
        self._view, self._ledger, self._settings = view, ledger, settings
        self._log, self._reader = HarvestLog(ledger), Reader(view)
        host = urlsplit(view.base_url).hostname or ""
        self._domain = settings.oai_domain or (host if re.fullmatch(DOMAIN_NAME, host) else _NO_DOMAIN)
        self.url = f"{view.base_url}oai"

    def answer(self, arguments: Arguments) -> Markup:
        """Raises ProtocolError."""
        verbs = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get_record,
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
        }
        return branch(arguments["verb"], verbs[arguments["verb"]](arguments))

    def _identify(self, arguments: Arguments) -> Markup:
        settings = self._settings
        scheme = branch(
            "oai-identifier",
            leaf("scheme", "oai"),
            leaf("repositoryIdentifier", self._domain),
            leaf("delimiter", ":"),
            leaf("sampleIdentifier", self._identifier(Ref("work", "1"))),
            attributes={
                "xmlns": _IDENTIFIERS,
                "xmlns:xsi": XSI,
                "xsi:schemaLocation": f"{_IDENTIFIERS} {_IDENTIFIERS}.xsd",
            },
        )
        return [
            *leaf("repositoryName", settings.site_name or settings.site_name_en or "Dianzang"),
            *leaf("baseURL", self.url),
            *leaf("protocolVersion", "2.0"),
            *leaf("adminEmail", settings.admin_email or f"postmaster@{self._domain}"),
            *leaf("earliestDatestamp", publication_time(self._ledger, 1) or self._view.stamp.at),
            *leaf("deletedRecord", "persistent"),
            *leaf("granularity", "YYYY-MM-DDThh:mm:ssZ"),
            *leaf("compression", "gzip"),
            *branch("description", scheme),
        ]

    def _list_formats(self, arguments: Arguments) -> Markup:
        prefixes = set(OAI_FORMATS)
        if "identifier" in arguments:
            prefixes &= {entry.format for entry in self._item(arguments["identifier"]) if not entry.deleted}
        if not prefixes:
            raise ProtocolError("noMetadataFormats", "This item has been deleted.")
        return [
            line
            for prefix, each in OAI_FORMATS.items()
            if prefix in prefixes
            for line in branch(
                "metadataFormat",
                leaf("metadataPrefix", prefix),
                leaf("schema", each.schema),
                leaf("metadataNamespace", each.namespace),
            )
        ]

    def _list_sets(self, arguments: Arguments) -> Markup:
        if TOKEN in arguments:
            raise unknown_token()
        return [
            line
            for each in self._sets()
            for line in branch("set", leaf("setSpec", each.name), leaf("setName", each.label.both))
        ]

    def _get_record(self, arguments: Arguments) -> Markup:
        entries, prefix = self._item(arguments["identifier"]), _check_prefix(arguments["metadataPrefix"])
        for entry in entries:
            if entry.format == prefix:
                return self._record(entry)
        raise ProtocolError("cannotDisseminateFormat", f"This item lacks an element that {prefix} requires.")

    def _list(self, arguments: Arguments) -> Markup:
        position = self._resume(arguments[TOKEN]) if TOKEN in arguments else self._start(arguments)
        size = self._settings.oai_page_size
        entries = self._log.page(_harvest_range(position), size + 1)
        if not entries:
            raise ProtocolError("noRecordsMatch", "No record fits this request.")
        write = self._record if arguments["verb"] == "ListRecords" else self._header
        lines = [line for entry in entries[:size] for line in write(entry)]
        # A record that changes moves to the end of the list, so the first count may prove wrong.
        known = position.cursor + len(entries)
        if len(entries) > size:
            total = max(position.size or self._log.count(_harvest_range(position)), known)
            following = replace(position, after=entries[size - 1].id, cursor=known - 1, size=total)
            lines += leaf(TOKEN, following.token, _token_attributes(position, total))
        elif TOKEN in arguments:
            lines += empty(TOKEN, _token_attributes(position, known))
        return lines

    def _start(self, arguments: Arguments) -> Position:
        prefix, (start, end) = _check_prefix(arguments["metadataPrefix"]), period_of(arguments)
        if "set" in arguments:
            self._sets()
        return Position(prefix, arguments.get("set"), end, self._log.last_before(start) if start else 0, 0, 0)

    def _resume(self, token: str) -> Position:
        position = Position.from_token(token)
        if position.prefix not in OAI_FORMATS:
            raise unknown_token()
        return position

    def _sets(self) -> list[Profile]:
        """Return the collections that have, or once had, a public record."""
        found = [each for each in self._view.model.profiles.values() if self._log.has_profile(each.name)]
        if not found:
            raise ProtocolError("noSetHierarchy", "Nothing has been published yet, so there are no sets.")
        return found

    def _item(self, identifier: str) -> list[HarvestEntry]:
        path = identifier.removeprefix(f"oai:{self._domain}:")
        if path == identifier or not (entries := self._log.entries_of(Ref.from_path(path))):
            raise ProtocolError("idDoesNotExist", "This repository has no such item.")
        return entries

    def _identifier(self, ref: Ref) -> str:
        return f"oai:{self._domain}:{ref.path}"

    def _header(self, entry: HarvestEntry) -> Markup:
        return branch(
            "header",
            leaf("identifier", self._identifier(entry.ref)),
            leaf("datestamp", entry.at),
            leaf("setSpec", entry.ref.profile),
            attributes={"status": "deleted" if entry.deleted else None},
        )

    def _record(self, entry: HarvestEntry) -> Markup:
        if entry.deleted:
            return branch("record", self._header(entry))
        metadata = OAI_STANDARDS[entry.format].alone(self._reader.describe(entry.ref))
        return branch("record", self._header(entry), [f"<metadata>\n{metadata}</metadata>"])


def _check_prefix(prefix: str) -> str:
    if prefix not in OAI_FORMATS:
        raise ProtocolError("cannotDisseminateFormat", f"The formats are: {', '.join(OAI_FORMATS)}.")
    return prefix


def _harvest_range(position: Position) -> HarvestRange:
    return HarvestRange(position.prefix, position.set_spec, position.after, position.until)


def _token_attributes(position: Position, total: int) -> dict[str, str]:
    return {"completeListSize": str(total), "cursor": str(position.cursor)}
