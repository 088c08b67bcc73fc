"""What an image file says about itself, and the limits on what we take."""

from dataclasses import dataclass
from enum import StrEnum

MAX_PIXELS = 500_000_000
"""On one page. An A0 sheet at 400 DPI has 248 million."""
MAX_PIXELS_IN_MEMORY = 80_000_000
"""On a page in BMP, JPEG 2000 or Lab colour, which may have to be decoded whole."""
MAX_PAGES = 2_000


class Format(StrEnum):
    TIFF = "TIFF"
    JPEG = "JPEG"
    PNG = "PNG"
    BMP = "BMP"
    JPEG_2000 = "JPEG 2000"

    @property
    def media_type(self) -> str:
        return "image/jp2" if self is Format.JPEG_2000 else f"image/{self.lower()}"


class Colour(StrEnum):
    BILEVEL = "bilevel"
    GREY = "grey"
    PALETTE = "palette"
    RGB = "rgb"
    CMYK = "cmyk"
    LAB = "lab"


@dataclass(frozen=True, slots=True)
class Page:
    width: int
    height: int
    dpi: int | None
    """Across the page. None where the file states no physical size."""
    colour: Colour
    frame: int = 0
    """Its index in the file, which also counts a TIFF's thumbnails."""


@dataclass(frozen=True, slots=True)
class ImageFile:
    format: Format
    size: int
    """In bytes."""
    pages: tuple[Page, ...]
