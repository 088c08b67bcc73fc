"""The technical metadata of an image file, and the limits on accepted files."""

from dataclasses import dataclass
from enum import StrEnum

MAX_PIXELS = 500_000_000
# A handscroll of 20 metres at 300 dpi has 236,000. The cost of a pyramid follows the longer side.
MAX_SIDE = 300_000
"""The limit for one page. An A0 sheet at 400 DPI has 248 million pixels."""
MAX_PIXELS_IN_MEMORY = 80_000_000
"""The limit for a page in BMP, JPEG 2000 or Lab colour, which may have to be decoded all at once."""
MAX_PAGES = 2_000


class ImageFormat(StrEnum):
    TIFF = "TIFF"
    JPEG = "JPEG"
    PNG = "PNG"
    BMP = "BMP"
    JPEG_2000 = "JPEG 2000"

    @property
    def media_type(self) -> str:
        return "image/jp2" if self is ImageFormat.JPEG_2000 else f"image/{self.lower()}"


class ColourMode(StrEnum):
    BILEVEL = "bilevel"
    GREY = "grey"
    PALETTE = "palette"
    RGB = "rgb"
    CMYK = "cmyk"
    LAB = "lab"


@dataclass(frozen=True, slots=True)
class ImagePage:
    width: int
    height: int
    dpi: int | None
    """The horizontal resolution. None if the file states no physical size."""
    colour: ColourMode
    frame: int = 0
    """The page's index in the file. A TIFF's thumbnails are counted too."""


@dataclass(frozen=True, slots=True)
class ImageFile:
    format: ImageFormat
    size: int
    """In bytes."""
    pages: tuple[ImagePage, ...]
