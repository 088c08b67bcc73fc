"""Reads the text on a page with RapidOCR, which the `ocr` extra installs. Nothing is downloaded."""

from __future__ import annotations

import os
from math import sqrt
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kb.core.errors import DianzangError
from kb.media.iiif import Region, visible_size
from kb.media.reading_order import PageText, TextFragment, in_reading_order

if TYPE_CHECKING:
    from kb.media.pyramids import Pyramid

_MODELS = {"Det": "PP-OCRv6_det_small.onnx", "Rec": "PP-OCRv6_rec_small.onnx"}
_MAX_AREA = 3_000_000
_MAX_SIDE = 6_000
# The detector enlarges the short side to 736 pixels, which would make a thin strip enormous.
_MIN_SIDE = 736
_INSTALL = 'Install it by running: pip install ".[ocr]" in the folder that Dianzang was installed from.'


class OcrEngine:
    """Make one and read many pages with it: loading the models takes a second or so."""

    def __init__(self) -> None:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        try:
            import onnxruntime
            import rapidocr
        except ImportError as error:
            raise DianzangError(f"OCR is not installed ({error}). {_INSTALL}") from error
        onnxruntime.disable_telemetry_events()
        # Without explicit paths, RapidOCR would download any missing model.
        models = {step: Path(rapidocr.__file__).with_name("models") / name for step, name in _MODELS.items()}
        if not all(path.is_file() for path in models.values()):
            raise DianzangError(f"This release of RapidOCR lacks the models that OCR needs. {_INSTALL}")
        self._engine = rapidocr.RapidOCR(
            params={
                **{f"{step}.model_path": str(path) for step, path in models.items()},
                # The check for upside-down lines was trained on horizontal text, and flips columns.
                "Global.use_cls": False,
                "Global.max_side_len": _MAX_SIDE,
                "Global.log_level": "error",
            }
        )

    def read(self, page: Pyramid) -> PageText:
        """The page's text, with regions in the pixels of `page.size`. A blank page has no lines."""
        from kb.media.libvips import pyvips

        full = page.size
        fitting = max(full.width, full.height) * sqrt(_MAX_AREA / (full.width * full.height))
        size = visible_size(full, min(int(fitting), _MAX_SIDE))
        rendered = page.render(page.request("full", f"{size.width},{size.height}", "0", "default.png"))
        padded = pyvips.Image.pngload_buffer(rendered).embed(
            0, 0, max(size.width, _MIN_SIDE), max(size.height, _MIN_SIDE), extend="white"
        )
        found: Any = self._engine(padded.pngsave_buffer(compression=1))
        if not getattr(found, "txts", None):
            return in_reading_order([])
        fragments = []
        for corners, text, score in zip(found.boxes, found.txts, found.scores, strict=True):
            xs = [min(round(x * full.width / size.width), full.width) for x, _ in corners.tolist()]
            ys = [min(round(y * full.height / size.height), full.height) for _, y in corners.tolist()]
            region = Region(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
            fragments.append(TextFragment(text, region, float(score)))
        return in_reading_order(fragments)
