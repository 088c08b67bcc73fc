"""The images that an export points to."""

from dataclasses import dataclass

from kb.core.terms import DZ
from kb.exports.export_record import ExportRecord
from kb.exports.images.pictures import cover_of, pictures_of
from kb.views.publication.rights import coded_licence


@dataclass(frozen=True, slots=True)
class ImageLink:
    thumbnail: str
    full: str
    manifest: str | None = None
    service: str | None = None


def image_links_of(record: ExportRecord) -> list[ImageLink]:
    """Return the catalogue's own images, cover first. If there are none, use the record's image URLs."""
    own = [
        ImageLink(each.thumbnail.url, each.full.url, each.manifest_url, each.service_url)
        for each in pictures_of(record.view, record.ref)
    ]
    return own or [ImageLink(value.iri, value.iri) for value in record.values(DZ.imageAddress) if value.iri]


def image_licence(record: ExportRecord) -> str | None:
    """Return the licence of the record's images. If it has no images, return the licence of its codes."""
    if cover := cover_of(record.view, record.ref):
        return cover.scan.licence
    return coded_licence(record.root, record.model)
