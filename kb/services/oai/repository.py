"""The six verbs. Datestamps and deletions come from the harvest log, and metadata from the public view."""

import re
from dataclasses import replace
from urllib.parse import urlsplit

from kb.core.settings import DOMAIN_NAME, Settings
from kb.exports.export_record import ExportReader
from kb.exports.formats import OAI_FORMATS, OAI_STANDARDS
from kb.exports.xml_writing import XSI, XmlLines, empty_element, parent_element, text_element
from kb.ledger.harvest_log import HarvestEntry, HarvestLog, HarvestRange
from kb.ledger.ledger import Ledger
from kb.ledger.publications import publication_time
from kb.model.profiles.fields import Profile
from kb.model.records.record import Ref
from kb.services.oai.requests import TOKEN, Arguments, ListPosition, OaiError, period_of, unknown_token
from kb.views.view import View

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"

_NO_DOMAIN = "dianzang.localhost"
_IDENTIFIERS = f"{NAMESPACE}oai-identifier"


class OaiRepository:
    """Answers one request. The ledger must be in the state that the view shows."""

    def __init__(self, view: View, ledger: Ledger, settings: Settings) -> None:
        self._view, self._ledger, self._settings = view, ledger, settings
        self._log, self._reader = HarvestLog(ledger), ExportReader(view)
        host = urlsplit(view.base_url).hostname or ""
        self._domain = settings.oai_domain or (host if re.fullmatch(DOMAIN_NAME, host) else _NO_DOMAIN)
        self.url = f"{view.base_url}oai"

    def answer(self, arguments: Arguments) -> XmlLines:
        """Raises ProtocolError."""
        verbs = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get_record,
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
        }
        return parent_element(arguments["verb"], verbs[arguments["verb"]](arguments))

    def _identify(self, arguments: Arguments) -> XmlLines:
        settings = self._settings
        scheme = parent_element(
            "oai-identifier",
            text_element("scheme", "oai"),
            text_element("repositoryIdentifier", self._domain),
            text_element("delimiter", ":"),
            text_element("sampleIdentifier", self._identifier(Ref("work", "1"))),
            attributes={
                "xmlns": _IDENTIFIERS,
                "xmlns:xsi": XSI,
                "xsi:schemaLocation": f"{_IDENTIFIERS} {_IDENTIFIERS}.xsd",
            },
        )
        return [
            *text_element("repositoryName", settings.site_name or settings.site_name_en or "Dianzang"),
            *text_element("baseURL", self.url),
            *text_element("protocolVersion", "2.0"),
            *text_element("adminEmail", settings.admin_email or f"postmaster@{self._domain}"),
            *text_element("earliestDatestamp", publication_time(self._ledger, 1) or self._view.stamp.at),
            *text_element("deletedRecord", "persistent"),
            *text_element("granularity", "YYYY-MM-DDThh:mm:ssZ"),
            *text_element("compression", "gzip"),
            *parent_element("description", scheme),
        ]

    def _list_formats(self, arguments: Arguments) -> XmlLines:
        prefixes = set(OAI_FORMATS)
        if "identifier" in arguments:
            prefixes &= {entry.format for entry in self._item(arguments["identifier"]) if not entry.deleted}
        if not prefixes:
            raise OaiError("noMetadataFormats", "This item has been deleted.")
        return [
            line
            for prefix, each in OAI_FORMATS.items()
            if prefix in prefixes
            for line in parent_element(
                "metadataFormat",
                text_element("metadataPrefix", prefix),
                text_element("schema", each.schema),
                text_element("metadataNamespace", each.namespace),
            )
        ]

    def _list_sets(self, arguments: Arguments) -> XmlLines:
        if TOKEN in arguments:
            raise unknown_token()
        return [
            line
            for each in self._sets()
            for line in parent_element(
                "set", text_element("setSpec", each.name), text_element("setName", each.label.both)
            )
        ]

    def _get_record(self, arguments: Arguments) -> XmlLines:
        entries, prefix = self._item(arguments["identifier"]), _check_prefix(arguments["metadataPrefix"])
        for entry in entries:
            if entry.format == prefix:
                return self._record(entry)
        raise OaiError("cannotDisseminateFormat", f"This item lacks an element that {prefix} requires.")

    def _list(self, arguments: Arguments) -> XmlLines:
        position = self._resume(arguments[TOKEN]) if TOKEN in arguments else self._start(arguments)
        size = self._settings.oai_page_size
        entries = self._log.page(_harvest_range(position), size + 1)
        if not entries:
            raise OaiError("noRecordsMatch", "No record fits this request.")
        write = self._record if arguments["verb"] == "ListRecords" else self._header
        lines = [line for entry in entries[:size] for line in write(entry)]
        # A record that changes moves to the end of the list, so the first count may prove wrong.
        known = position.cursor + len(entries)
        if len(entries) > size:
            total = max(position.size or self._log.count(_harvest_range(position)), known)
            following = replace(position, after=entries[size - 1].id, cursor=known - 1, size=total)
            lines += text_element(TOKEN, following.token, _token_attributes(position, total))
        elif TOKEN in arguments:
            lines += empty_element(TOKEN, _token_attributes(position, known))
        return lines

    def _start(self, arguments: Arguments) -> ListPosition:
        prefix, (start, end) = _check_prefix(arguments["metadataPrefix"]), period_of(arguments)
        if "set" in arguments:
            self._sets()
        return ListPosition(
            prefix, arguments.get("set"), end, self._log.last_before(start) if start else 0, 0, 0
        )

    def _resume(self, token: str) -> ListPosition:
        position = ListPosition.from_token(token)
        if position.prefix not in OAI_FORMATS:
            raise unknown_token()
        return position

    def _sets(self) -> list[Profile]:
        """Return the collections that have, or once had, a public record."""
        found = [each for each in self._view.model.profiles.values() if self._log.has_profile(each.name)]
        if not found:
            raise OaiError("noSetHierarchy", "Nothing has been published yet, so there are no sets.")
        return found

    def _item(self, identifier: str) -> list[HarvestEntry]:
        path = identifier.removeprefix(f"oai:{self._domain}:")
        if path == identifier or not (entries := self._log.entries_of(Ref.from_path(path))):
            raise OaiError("idDoesNotExist", "This repository has no such item.")
        return entries

    def _identifier(self, ref: Ref) -> str:
        return f"oai:{self._domain}:{ref.path}"

    def _header(self, entry: HarvestEntry) -> XmlLines:
        return parent_element(
            "header",
            text_element("identifier", self._identifier(entry.ref)),
            text_element("datestamp", entry.at),
            text_element("setSpec", entry.ref.profile),
            attributes={"status": "deleted" if entry.deleted else None},
        )

    def _record(self, entry: HarvestEntry) -> XmlLines:
        if entry.deleted:
            return parent_element("record", self._header(entry))
        metadata = OAI_STANDARDS[entry.format].write_standalone(self._reader.describe(entry.ref))
        return parent_element("record", self._header(entry), [f"<metadata>\n{metadata}</metadata>"])


def _check_prefix(prefix: str) -> str:
    if prefix not in OAI_FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are: {', '.join(OAI_FORMATS)}.")
    return prefix


def _harvest_range(position: ListPosition) -> HarvestRange:
    return HarvestRange(position.prefix, position.set_spec, position.after, position.until)


def _token_attributes(position: ListPosition, total: int) -> dict[str, str]:
    return {"completeListSize": str(total), "cursor": str(position.cursor)}
