import struct

import pytest
import pyvips
from PIL import Image, ImageChops, ImageOps, ImageStat


def difference(a, b):
    return max(ImageStat.Stat(ImageChops.difference(a.convert("RGB"), b.convert("RGB"))).mean)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["JPEG", "TIFF"])
def test_every_orientation_comes_out_upright(saved, shown, name, orientation):
    leaf = Image.new("RGB", (96, 64), "white")
    leaf.paste("black", (0, 0, 32, 16))
    leaf.getexif()[274] = orientation
    upright, expected = shown(saved(leaf, name, exif=leaf.getexif())), ImageOps.exif_transpose(leaf)
    assert upright.size == expected.size
    assert difference(upright, expected) < 2


@pytest.mark.parametrize("name", ["TIFF", "PNG", "JPEG2000"])
def test_the_middle_of_a_16_bit_ramp_is_grey(saved, shown, name):
    ramp = Image.frombytes("I;16", (256, 8), struct.pack("<256H", *range(0, 65536, 257)) * 8)
    image = shown(saved(ramp, name))
    assert [image.getpixel((x, 4))[0] for x in (0, 128, 255)] == pytest.approx([0, 128, 255], abs=3)


def test_floating_point_grey(saved, shown):
    assert shown(saved(Image.new("F", (16, 16), 0.5), "TIFF")).getpixel((8, 8))[0] == pytest.approx(
        128, abs=3
    )


@pytest.mark.parametrize(
    ("name", "mode"), [("PNG", "RGBA"), ("PNG", "LA"), ("TIFF", "RGBA"), ("JPEG2000", "RGBA")]
)
def test_transparency_becomes_white(saved, shown, name, mode):
    glyph = Image.new("RGBA", (32, 16), (0, 0, 0, 0))
    glyph.paste((0, 0, 0, 255), (0, 0, 16, 16))
    image = shown(saved(glyph.convert(mode), name))
    assert (image.getpixel((4, 4)), image.getpixel((28, 4))) == ((0, 0, 0), (255, 255, 255))


def test_16_bit_colour_with_alpha(tmp_path, shown):
    image = (pyvips.Image.black(16, 16) + [65535, 0, 0, 32768]).cast("ushort")  # noqa: RUF005
    image.copy(interpretation="rgb16").pngsave(str(tmp_path / "a"), bitdepth=16)
    assert shown(tmp_path / "a").getpixel((8, 8)) == pytest.approx((255, 127, 127), abs=3)


@pytest.mark.parametrize("name", ["JPEG", "TIFF"])
def test_cyan_ink_is_cyan(saved, shown, name):
    red, green, blue = shown(saved(Image.new("CMYK", (16, 16), (255, 0, 0, 0)), name)).getpixel((8, 8))
    assert red < 60 < 140 < green < blue


def test_full_ink_is_black(saved, shown):
    assert max(shown(saved(Image.new("CMYK", (16, 16), (255,) * 4), "TIFF")).getpixel((8, 8))) < 10


@pytest.mark.parametrize(
    ("name", "mode"), [("BMP", "RGB"), ("BMP", "P"), ("JPEG2000", "RGB"), ("TIFF", "P"), ("TIFF", "LAB")]
)
def test_colours_are_kept(saved, shown, name, mode):
    leaf = Image.new("RGB", (17, 16), (204, 51, 102))
    assert difference(shown(saved(leaf.convert(mode), name)), leaf) < 8


def test_a_colour_profile_is_applied(tmp_path, shown):
    image = (pyvips.Image.black(16, 16) + [220, 40, 40]).cast("uchar").copy(interpretation="srgb")  # noqa: RUF005
    image.icc_transform("p3", input_profile="srgb").tiffsave(str(tmp_path / "a"))
    assert shown(tmp_path / "a").getpixel((8, 8)) == pytest.approx((220, 40, 40), abs=4)


def test_a_broken_profile_is_ignored(saved, shown):
    leaf = Image.new("RGB", (16, 16), "teal")
    assert difference(shown(saved(leaf, "JPEG", icc_profile=b"junk" * 50)), leaf) < 5


def test_a_turned_photograph_looks_like_the_upright_one(shared, shown):
    upright, turned = (shown(shared / f"data/images/Landscape_{number}.jpg") for number in (1, 6))
    assert difference(upright, turned) < 5
