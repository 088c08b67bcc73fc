"""Writes a page as a tiled, multi-resolution TIFF (a pyramid), and renders IIIF images from it."""

from dataclasses import dataclass
from math import ceil
from pathlib import Path

from kb.core.errors import CatalogueError
from kb.media.file_metadata import ColourMode, ImagePage
from kb.media.iiif import TILE, ImageRequest, Size, parse_request, visible_size
from kb.media.libvips import pyvips

_ENCODERS = {
    "jpg": ("jpegsave_buffer", {"Q": 85}),
    "png": ("pngsave_buffer", {}),
    "webp": ("webpsave_buffer", {"Q": 85}),
}
# Tiles at an image's edge are rounded up, and should still come from their own level.
_ROUNDING = 0.99


def write_pyramid(image: pyvips.Image, page: ImagePage, target: Path) -> None:
    """Keeps no metadata: a camera's GPS position or a scanner operator's name must not reach the public."""
    line_art = page.colour in {ColourMode.BILEVEL, ColourMode.PALETTE}
    compression = {"compression": "deflate", "level": 3} if line_art else {"compression": "jpeg", "Q": 90}
    # libvips will not read back a tile that is far larger than its image.
    tile = TILE if max(image.width, image.height) > TILE // 2 else TILE // 2
    image.tiffsave(
        str(target), tile=True, tile_width=tile, tile_height=tile, pyramid=True, keep="none", **compression
    )


@dataclass(frozen=True, slots=True)
class Pyramid:
    """One page, as one visitor may see it. Safe to share between threads."""

    path: Path
    full_size: Size
    levels: int
    cap: int | None = None

    @classmethod
    def open(cls, path: Path, cap: int | None = None) -> "Pyramid":
        top = pyvips.Image.tiffload(str(path))
        return cls(path, Size(top.width, top.height), top.get("n-pages"), cap)

    @property
    def size(self) -> Size:
        """The size that info.json and manifests state, and that requests are measured against."""
        return visible_size(self.full_size, self.cap)

    def request(self, region: str, size: str, rotation: str, filename: str) -> ImageRequest:
        """`parse_request` for this image."""
        return parse_request(self.size, region, size, rotation, filename)

    def render(self, request: ImageRequest) -> bytes:
        if request.image != self.size:
            raise ValueError("The request was parsed for an image of another size.")
        try:
            image = _resized(self._region(request), request.size)
            if request.mirrored:
                image = image.fliphor()
            if request.rotation:
                image = image.rot(f"d{request.rotation}")
            if request.quality in {"gray", "bitonal"}:
                image = image.colourspace("b-w")
            if request.quality == "bitonal":
                image = image >= 128
            encoder, options = _ENCODERS[request.format]
            return bytes(getattr(image, encoder)(keep="none", **options))
        except pyvips.Error as error:
            raise CatalogueError("An image's tiles are damaged. Rebuild them from its master.") from error

    def _region(self, request: ImageRequest) -> pyvips.Image:
        """The region, from the smallest level that has enough pixels for the request."""
        region = request.region
        across, down = self.full_size.width / self.size.width, self.full_size.height / self.size.height
        shrink = min(region.width * across / request.size.width, region.height * down / request.size.height)
        level = min(int(shrink / _ROUNDING).bit_length(), self.levels) - 1
        image = pyvips.Image.tiffload(str(self.path), page=level, fail_on="error")
        across, down = across / 2**level, down / 2**level
        if across > 1 or down > 1:
            # Shrink before cropping, so that nobody can join regions into an image larger than the cap.
            image, across, down = _resized(image, self.size), 1, 1
        left = min(int(region.x * across), image.width - 1)
        top = min(int(region.y * down), image.height - 1)
        right = min(ceil((region.x + region.width) * across), image.width)
        bottom = min(ceil((region.y + region.height) * down), image.height)
        return image.crop(left, top, right - left, bottom - top)


def _resized(image: pyvips.Image, size: Size) -> pyvips.Image:
    if (image.width, image.height) == (size.width, size.height):
        return image
    return image.resize(size.width / image.width, vscale=size.height / image.height)
