import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.values.coordinates import Point, read_point


@pytest.mark.parametrize(
    "text",
    [
        "23.75,120.5",
        "120.5 23.75",
        "23°45′N, 120°30′E",
        "E120°30' N23°45'0\"",
        "北緯23度45分 東經120度30分",
        "X:120.5 Y:23.75",
    ],
)
def test_degrees_are_read_in_either_order(text):
    assert read_point(text) == Point(23.75, 120.5)


def test_south_and_west_are_negative():
    assert read_point("23.5 S 46.6 W") == read_point("-23.5, -46.6") == Point(-23.5, -46.6)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "23,5",
        "120 41",
        "0.0, 0.0",
        "95.1, 120.5",
        "23°61'N 120°E",
        "-23.5N 120.5E",
        "23.5N 24.5N",
        "250000,2600000",
    ],
)
def test_doubtful_degrees_are_not_read(text):
    assert read_point(text) is None


def test_twd97s_false_easting_is_its_central_meridian():
    point = read_point("250000, 2600000", "TWD97")
    assert (point.latitude, point.longitude) == pytest.approx((23.503, 121), abs=0.001)
    assert read_point("N 2,600,000 E 250,000", "TWD97") == point


def test_twd67_is_shifted_by_the_published_828_and_207_metres():
    old, new = read_point("250000 2600000", "TWD67"), read_point("250828 2599793", "TWD97")
    assert (old.latitude, old.longitude) == pytest.approx((new.latitude, new.longitude), abs=0.0001)


def test_degrees_in_a_grid_column_are_not_read():
    assert read_point("120.7, 23.5", "TWD97") is None


@given(st.text() | st.text("0123456789.,-°' NSEW度分"), st.sampled_from(["WGS84", "TWD67", "TWD97"]))
def test_any_text_gives_a_point_on_earth_or_none(text, datum):
    point = read_point(text, datum)
    assert point is None or (abs(point.latitude) <= 90 and abs(point.longitude) <= 180)
