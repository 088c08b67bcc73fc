import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageOps, ImageStat

from kb.media.iiif import TILE, Size, image_information
from kb.media.store import ImageStore


@pytest.fixture(scope="module")
def original():
    ramp = Image.linear_gradient("L")
    bands = [ramp, ramp.rotate(90), Image.radial_gradient("L")]
    return Image.merge("RGB", bands).resize((1025, 2051))


@pytest.fixture(scope="module")
def leaf(tmp_path_factory, original):
    folder = tmp_path_factory.mktemp("leaf")
    original.save(folder / "leaf.tif")
    store = ImageStore(folder)
    sha256 = store.add(folder / "leaf.tif").sha256
    return lambda cap=None: store.pyramid(sha256, cap=cap)


def assert_alike(found, expected):
    assert found.size == expected.size
    assert max(ImageStat.Stat(ImageChops.difference(found, expected)).mean) < 3


@pytest.mark.parametrize("cap", [None, 700])
def test_every_tile_shows_its_part(leaf, original, fetch, cap):
    page = leaf(cap)
    width, height = page.size.width, page.size.height
    visible = original.resize((width, height))
    for factor in image_information("", page.size)["tiles"][0]["scaleFactors"]:
        step = TILE * factor
        for x, y in [(x, y) for x in range(0, width, step) for y in range(0, height, step)]:
            w, h = min(step, width - x), min(step, height - y)
            size = (-(-w // factor), -(-h // factor))
            tile = fetch(page, f"{x},{y},{w},{h}/{size[0]},{size[1]}/0/default.jpg")
            assert_alike(tile, visible.crop((x, y, x + w, y + h)).resize(size))


@settings(max_examples=60)
@given(data=st.data(), cap=st.none() | st.integers(1, 3000))
def test_the_answer_has_exactly_the_size_asked(leaf, data, cap):
    page = leaf(cap)
    x, y = data.draw(st.integers(0, page.size.width - 1)), data.draw(st.integers(0, page.size.height - 1))
    w, h = data.draw(st.integers(1, page.size.width - x)), data.draw(st.integers(1, page.size.height - y))
    size = data.draw(st.integers(1, w)), data.draw(st.integers(1, h))
    png = page.render(page.request(f"{x},{y},{w},{h}", f"{size[0]},{size[1]}", "0", "default.png"))
    assert (int.from_bytes(png[16:20]), int.from_bytes(png[20:24])) == size


def test_mirroring_comes_before_turning_clockwise(leaf, original, fetch):
    expected = ImageOps.mirror(original.resize((100, 200))).transpose(Image.Transpose.ROTATE_270)
    assert_alike(fetch(leaf(), "full/100,200/!90/color.png"), expected)


def test_qualities_and_formats(leaf, fetch):
    assert fetch(leaf(), "full/50,/0/gray.jpg").mode == "L"
    assert {shade for _, shade in fetch(leaf(), "full/50,/0/bitonal.png").getcolors()} == {0, 255}
    assert fetch(leaf(), "full/50,/0/default.webp").format == "WEBP"


def test_a_cap_never_enlarges(leaf):
    assert (leaf(400).size, leaf(9000).size) == (Size(200, 400), Size(1025, 2051))


def test_no_region_shows_more_than_the_cap(store, saved, fetch):
    stripes = Image.frombytes("L", (1200, 600), bytes([0, 0, 255, 255]) * 300 * 600)
    sha256 = store.add(saved(stripes, "PNG")).sha256
    for path in ("40,40,20,20/max/0/gray.png", "pct:10,10,5,5/max/0/gray.png", "41,0,1,99/max/0/gray.png"):
        darkest, lightest = fetch(store.pyramid(sha256, cap=170), path).getextrema()
        assert 100 < darkest <= lightest < 156
    assert fetch(store.pyramid(sha256), "40,40,20,20/max/0/gray.png").getextrema() == pytest.approx(
        (0, 255), abs=9
    )


def test_a_request_cannot_be_carried_over_to_a_capped_image(leaf):
    with pytest.raises(ValueError, match="another size"):
        leaf(100).render(leaf().request("0,0,50,50", "max", "0", "default.jpg"))


@pytest.mark.parametrize("size", [(1, 1), (3000, 1), (2, 3000)])
def test_slivers(store, saved, fetch, size):
    page = store.pyramid(store.add(saved(Image.new("L", size), "PNG")).sha256)
    assert (fetch(page).size, fetch(page, "full/1,1/0/default.jpg").size) == (size, (1, 1))


def test_metadata_stays_with_the_master(store, saved):
    exif = Image.Exif()
    exif[270] = "where the site is"
    stored = store.add(saved(Image.new("RGB", (20, 20)), "JPEG", exif=exif, xmp=b"where the site is"))
    page = store.pyramid(stored.sha256)
    assert b"the site" in store.master(stored.sha256).read_bytes()
    assert b"the site" not in page.path.read_bytes() + page.render(
        page.request("full", "max", "0", "default.jpg")
    )
