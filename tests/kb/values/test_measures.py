from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.values.measures import read_quantity, read_size


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("390(mm)", "mm", "390"),
        ("39 公分", "mm", "390"),
        ("３９．５㎝", "mm", "395"),
        ("2 英寸", "mm", "50.8"),
        ("1,200", "g", "1200"),
        ("1.5千克", "g", "1500"),
        ("2 MB", "KB", "2048"),
        ("200 dpcm", "dpi", "508"),
        ("12", None, "12"),
    ],
)
def test_quantities_are_converted(text, unit, number):
    assert read_quantity(text, unit) == Decimal(number)


@pytest.mark.parametrize(
    "text", ["", "約39公分", "3-4", "1,5", "0,500", "1 1/2 in", "10²", "3尺", "5 kg", "1e3", "9" * 200]
)
def test_doubtful_quantities_are_not_read(text):
    assert read_quantity(text, "mm") is None


@pytest.mark.parametrize(
    ("text", "sides"),
    [("6*9 公分", "6 9"), ("23.5 X 17", "23.5 17"), ("20×30×40 mm", "2 3 4"), ("1 m x 20 cm", "100 20")],
)
def test_sizes_keep_their_order(text, sides):
    assert read_size(text, "cm") == tuple(map(Decimal, sides.split()))


@pytest.mark.parametrize("text", ["6", "1x2x3x4", "23,5x17", "1 m x 20 x 30 cm", "-6x9", "6x9 px"])
def test_doubtful_sizes_are_not_read(text):
    assert read_size(text, "cm") is None


@given(st.text() | st.text("0123456789.,-x× cm()公分²"))
def test_any_text_gives_finite_numbers_or_none(text):
    numbers = [read_quantity(text, "mm"), *(read_size(text, "mm") or ())]
    assert all(number is None or number.is_finite() for number in numbers)
