import socket
import sys
from importlib.util import find_spec

import pytest
from PIL import Image, ImageDraw, ImageFont

from kb.core.errors import DianzangError
from kb.media.ocr import OcrEngine
from kb.media.placeholders import draw_placeholder


@pytest.fixture
def read(store, monkeypatch):
    if not find_spec("rapidocr"):
        pytest.skip("needs the ocr extra")
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("OCR went online"))
    return lambda path: OcrEngine().read(store.pyramid(store.add(path).sha256))


def test_columns_are_read_from_the_right(read, saved):
    try:
        font = ImageFont.truetype("NotoSerifCJK-Regular.ttc", 48, index=3)
    except OSError:
        pytest.skip("needs the font Noto Serif CJK")
    columns = ["臺灣府志卷之一", "山川風俗物產", "學校書院藝文"]
    leaf = Image.new("L", (400, 500), "white")
    for number, column in enumerate(columns):
        for row, character in enumerate(column):
            ImageDraw.Draw(leaf).text((270 - 90 * number, 40 + 52 * row), character, font=font)
    page = read(saved(leaf, "PNG"))
    assert (page.vertical, page.text.split()) == (True, columns)
    assert page.lines[0][0].region.x == pytest.approx(270, abs=20)


def test_a_blank_page_has_no_text(read, saved):
    assert read(saved(Image.new("L", (300, 9), "white"), "PNG")).lines == ()


def test_a_placeholder_says_that_it_is_one(read, tmp_path):
    (tmp_path / "leaf").write_bytes(draw_placeholder("MS-102 封面", 600, 800, vertical=True))
    text = read(tmp_path / "leaf").text
    assert "PLACEHOLDER" in text
    assert "MS-102" in text


def test_a_missing_engine_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    with pytest.raises(DianzangError, match=r"pip install .*\[ocr\]"):
        OcrEngine()
