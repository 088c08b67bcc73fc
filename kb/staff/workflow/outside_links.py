"""Linking persons, places and subjects to outside authority files."""

from collections.abc import Mapping

from pyoxigraph import NamedNode

from kb.catalogue import Catalogue
from kb.core.errors import InputError, NotFoundError
from kb.core.terms import DZ
from kb.ledger.intake.report import Report
from kb.model.profiles.fields import Field
from kb.model.records.record import Ref
from kb.model.records.rows import Row, Rows
from kb.staff.accounts.roles import User
from kb.staff.workflow.saving import save
from kb.values.authority_links import is_web_iri

_LINK = NamedNode(DZ.authorityLink)


def unlinked(catalogue: Catalogue, profile: str) -> list[Ref]:
    """The records that have no outside link. Only public names, because these are sent to the service."""
    staff = catalogue.view(staff=True)
    quads = staff.store.quads_for_pattern(None, _LINK, None)
    linked = {staff.ref(quad.subject) for quad in quads if isinstance(quad.subject, NamedNode)}
    return [ref for ref in catalogue.view().refs(profile) if ref not in linked]


def add_links(catalogue: Catalogue, user: User, links: Mapping[Ref, str]) -> Report:
    """Add a link to each record, by a normal edit."""
    rows, based_on = [], {}
    for ref, iri in links.items():
        status, record = catalogue.ledger.status(ref), catalogue.ledger.record(ref)
        field = catalogue.model.profile(ref.profile).by_path.get(DZ.authorityLink)
        if status is None or record is None or field is None:
            raise NotFoundError(f"There is no record {ref} that can have an outside link.")
        if not is_web_iri(iri):
            raise InputError(f"{iri[:200]!r} is not a web address.")
        profile = catalogue.model.profile(ref.profile)
        values = dict.fromkeys([*(each.value for each in record.root.all(field.path)), iri])
        cells: dict[Field, tuple[str, ...]] = {profile.key_fields[0]: (ref.key,), field: tuple(values)}
        rows.append(Row(profile, cells))
        based_on[ref] = status.head
    return save(catalogue, Rows(tuple(rows)), user, based_on=based_on)
