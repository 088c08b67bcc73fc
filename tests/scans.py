"""Small image files for tests, and a short way to add them."""

import zlib

from PIL import Image

from kb.ledger.intake.report import LoadOptions
from kb.staff.images.ingest import IngestOptions, add_files
from tests.support import OPENED


def scan(path, size=(60, 90), *, pages=1, mode="RGB", **options):
    """Each path gets a colour of its own. The format is TIFF unless the extension says otherwise."""
    path.parent.mkdir(parents=True, exist_ok=True)
    colours = (zlib.crc32(f"{path}{page}".encode()) & 0xFFFFFF for page in range(pages))
    first, *others = (Image.new("RGB", size, colour).convert(mode) for colour in colours)
    file_format = Image.registered_extensions().get(path.suffix.lower(), "TIFF")
    first.save(
        path, file_format, **options, **({"save_all": True, "append_images": others} if others else {})
    )
    return path


def rare_book(key, viewing, copying="可複印", **cells):
    """An open, thread-bound book with these limits on viewing and copying."""
    enough = {
        "題名": f"書 {key}",
        "類型": "古籍",
        "層級": "書籍",
        "專題": "明人詩文集",
        "排架號": key,
        "裝訂": "線裝",
    }
    limits = {"使用限制-瀏覽限制": viewing, "使用限制-複印限制": copying}
    return "rare-book", {"登錄號": key, **enough, **OPENED, **limits, **cells}


def add(catalogue, *paths, publish=True, **how):
    return add_files(catalogue, paths, IngestOptions("test", LoadOptions(publish=publish), **how))
