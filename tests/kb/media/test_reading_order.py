from kb.media.iiif import Region
from kb.media.reading_order import TextFragment, in_reading_order


def read(*pieces):
    return in_reading_order([TextFragment(text, Region(*box), 1.0) for text, *box in pieces]).text


def test_columns_run_from_the_right_however_they_are_indented():
    assert read(("丙", 0, 0, 50, 400), ("乙", 63, 300, 48, 200), ("甲", 60, 90, 50, 150)) == "甲乙\n丙"


def test_a_double_column_note_is_read_right_half_first():
    pieces = [
        ("文", 100, 0, 60, 200),
        ("左", 100, 198, 30, 150),
        ("右", 130, 202, 30, 180),
        ("續", 100, 390, 58, 200),
    ]
    assert read(*pieces) == "文右左續"


def test_rows_run_from_the_top_left():
    assert read(("c", 0, 50, 300, 30), ("b", 200, 0, 100, 30), ("a", 0, 4, 150, 30)) == "a b\nc"
