import pytest
import pyvips
from PIL import Image

from kb.core.errors import InputError
from kb.media.file_metadata import ColourMode, ImageFormat
from kb.media.inspection import image_format, inspect_image

FORMATS = {
    "TIFF": ImageFormat.TIFF,
    "JPEG": ImageFormat.JPEG,
    "PNG": ImageFormat.PNG,
    "BMP": ImageFormat.BMP,
    "JPEG2000": ImageFormat.JPEG_2000,
}
LEAF = Image.new("RGB", (30, 20), "tan")


@pytest.mark.parametrize(("name", "expected"), FORMATS.items())
def test_the_format_comes_from_the_content(saved, name, expected):
    path = saved(LEAF, name, "東巴 [page=1].gif")
    facts = inspect_image(path)
    assert (facts.format, facts.size) == (expected, path.stat().st_size)
    assert [(page.width, page.height, page.colour) for page in facts.pages] == [(30, 20, ColourMode.RGB)]


@pytest.mark.parametrize("name", ["TIFF", "JPEG", "PNG", "BMP"])
@pytest.mark.parametrize("dpi", [72, 600])
def test_a_stated_dpi_is_read(saved, name, dpi):
    assert inspect_image(saved(LEAF, name, dpi=(dpi, dpi))).pages[0].dpi == dpi


def exif(**tags):
    block = Image.Exif()
    block.update({int(tag[1:]): value for tag, value in tags.items()})
    return block


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("TIFF", {}),
        ("TIFF", {"resolution": 300, "resolution_unit": 1}),
        ("JPEG", {}),
        ("JPEG", {"exif": exif(t274=1)}),
        ("PNG", {}),
        ("BMP", {"dpi": (0, 0)}),
        ("JPEG2000", {}),
    ],
)
def test_no_dpi_is_made_up(saved, name, options):
    assert inspect_image(saved(LEAF, name, **options)).pages[0].dpi is None


@pytest.mark.parametrize("name", ["TIFF", "JPEG", "PNG"])
def test_a_turned_page_swaps_its_sides(saved, name):
    page = inspect_image(saved(LEAF, name, exif=exif(t274=6), dpi=(100, 200))).pages[0]
    assert (page.width, page.height, page.dpi) == (20, 30, 200)


@pytest.mark.parametrize(
    ("name", "mode", "colour"),
    [
        *[(name, "1", ColourMode.BILEVEL) for name in ("TIFF", "PNG", "BMP")],
        *[(name, "P", ColourMode.PALETTE) for name in ("TIFF", "PNG", "BMP")],
        *[(name, "L", ColourMode.GREY) for name in FORMATS],
        ("JPEG", "CMYK", ColourMode.CMYK),
        ("TIFF", "LAB", ColourMode.LAB),
    ],
)
def test_colour_type(saved, name, mode, colour):
    assert inspect_image(saved(LEAF.convert(mode), name)).pages[0].colour is colour


def test_pages_keep_their_own_sizes(saved):
    path = saved(LEAF, "TIFF", save_all=True, append_images=[Image.new("L", (7, 9))])
    assert [(page.width, page.height) for page in inspect_image(path).pages] == [(30, 20), (7, 9)]


@pytest.mark.parametrize("big", [False, True])
def test_reduced_copies_are_not_pages(tmp_path, big):
    pyvips.Image.black(900, 700).tiffsave(str(tmp_path / "a"), tile=True, pyramid=True, bigtiff=big)
    assert [page.width for page in inspect_image(tmp_path / "a").pages] == [900]


def test_the_pixel_limit_is_stated(saved):
    path = saved(LEAF, "PNG")
    assert inspect_image(path, max_pixels=600).pages
    with pytest.raises(InputError, match=r"30 × 20 pixels.* 599"):
        inspect_image(path, max_pixels=599)


def test_the_page_limit_is_stated(saved, monkeypatch):
    monkeypatch.setattr("kb.media.inspection.MAX_PAGES", 2)
    with pytest.raises(InputError, match="more than 2 pages"):
        inspect_image(saved(LEAF, "TIFF", save_all=True, append_images=[LEAF, LEAF]))


def test_other_files_are_refused(tmp_path):
    (tmp_path / "a.jpg").write_text("<svg/>")
    assert image_format(tmp_path / "a.jpg") is None
    for name, message in [("a.jpg", "not an image"), (".", "not an image"), ("b.jpg", "cannot be read")]:
        with pytest.raises(InputError, match=message):
            inspect_image(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "pages"),
    [
        ("16bit.MM.cropped.tif", [(64, 64, 72, ColourMode.GREY)]),
        ("67352ccc-d1b0-11e1-89ae-279075081939.png", [(1000, 1000, None, ColourMode.RGB)]),
        ("Landscape_6.jpg", [(1800, 1200, 72, ColourMode.RGB)]),
        ("exif-200dpcm.jpg", [(200, 200, 508, ColourMode.RGB)]),
        ("g4-multi.tiff", [(3307, 4677, 400, ColourMode.BILEVEL)] * 3),
        ("pil_sample_cmyk.jpg", [(100, 100, 72, ColourMode.CMYK)]),
    ],
)
def test_files_from_elsewhere(shared, name, pages):
    found = inspect_image(shared / "data/images" / name).pages
    assert [(page.width, page.height, page.dpi, page.colour) for page in found] == pages
