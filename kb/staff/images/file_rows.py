"""Build the rows that link an image record to its file and store the file's technical metadata."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from kb.catalogue import Catalogue
from kb.core.terms import CODE, DZ, RESTRICTED
from kb.ledger.intake.file_facts import find_file_mismatches
from kb.media.file_metadata import ColourMode, ImageFile, ImagePage
from kb.media.store import StoredImage
from kb.model.profiles.fields import Profile
from kb.model.records.literals import read_value
from kb.model.records.record import Node, Ref
from kb.model.records.rows import Row
from kb.staff.images.matching import ImageMatch

PropertyValues = Mapping[str, object]
"""Values by property IRI. None clears the property."""


def build_image_row(
    catalogue: Catalogue, match: ImageMatch, properties: PropertyValues, file: str | None
) -> Row:
    """Build a row for the matched record. Loading it creates the record if it does not exist."""
    profile = catalogue.model.profile(match.image.profile)
    values: dict[str, object] = {profile.key_fields[0].path: match.image.key}
    if not catalogue.ledger.has(match.image):
        place = {DZ.volumeNumber: match.volume, DZ.pageNumber: match.number, DZ.originalKind: match.kind}
        values |= {DZ.belongsTo: f"{{{match.work}}}", **place}
    cells = {
        profile.by_path[path]: () if value is None else (str(value),)
        for path, value in {**values, **properties}.items()
        if path in profile.by_path
    }
    return Row(profile, cells, file, is_from_image_file=True)


def build_file_rows(catalogue: Catalogue, match: ImageMatch, stored: StoredImage, file: str) -> Iterator[Row]:
    """Yield one row for each page. The second page of `book.tif` is the record `book.tif~2`."""
    pages = stored.file.pages
    first = catalogue.ledger.record(match.image)
    for index, page in enumerate(pages):
        facts = _file_metadata(stored.file, page)
        properties = {**facts, DZ.checksum: stored.sha256, DZ.filePage: index + 1 if len(pages) > 1 else None}
        if index:
            later = replace(match, image=Ref(match.image.profile, f"{match.image.key}~{index + 1}"))
            if first and not catalogue.ledger.has(later.image):
                properties |= _inherited_values(catalogue, match.image, first.root, index)
            later = replace(later, number=match.number and match.number + index)
            yield build_image_row(catalogue, later, properties, file)
            continue
        row = build_image_row(catalogue, match, properties, file)
        if match.is_named_by_work and first is None and (work := catalogue.ledger.record(match.work)):
            measured, model = _as_record(row.profile, facts), catalogue.model
            found = find_file_mismatches(model.profile(match.work.profile), work.root, measured, model)
            row = replace(row, findings=tuple(found))
        yield row


def _file_metadata(file: ImageFile, page: ImagePage) -> dict[str, object]:
    is_grey = page.colour in (ColourMode.BILEVEL, ColourMode.GREY)
    return {
        DZ.fileFormat: "TIF" if file.format == "TIFF" else file.format,
        DZ.pixelSize: f"{page.width}×{page.height}",
        DZ.resolution: page.dpi,
        DZ.fileSize: f"{max(file.size / 2**20, 0.001):.3f}",
        DZ.colourType: CODE["colour-grey" if is_grey else "colour-full"],
    }


def _as_record(profile: Profile, facts: PropertyValues) -> Node:
    given = ((path, value) for path, value in facts.items() if value is not None and path in profile.by_path)
    return Node(None, {path: (read_value(profile.by_path[path], str(value)),) for path, value in given})


def _inherited_values(catalogue: Catalogue, image: Ref, first: Node, index: int) -> PropertyValues:
    """Return the values that later pages inherit from the file's first page, especially a restriction."""
    properties: dict[str, object] = {
        p: first.get(p) for p in (DZ.originalKind, DZ.volumeNumber, DZ.displayOrder)
    }
    if (number := first.get(DZ.pageNumber) or "").isdecimal():
        properties[DZ.pageNumber] = int(number) + index
    status = catalogue.ledger.status(image)
    return properties | {DZ.access: RESTRICTED} if status and status.withheld else properties
