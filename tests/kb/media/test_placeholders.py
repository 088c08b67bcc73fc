import pytest

from kb.media.inspection import inspect_image
from kb.media.placeholders import draw_placeholder


@pytest.mark.parametrize("vertical", [False, True])
def test_size_and_dpi(tmp_path, vertical):
    (tmp_path / "leaf").write_bytes(draw_placeholder("1", 900, 300, vertical=vertical, dpi=150))
    (page,) = inspect_image(tmp_path / "leaf").pages
    assert (page.width, page.height, page.dpi) == (900, 300, 150)


def test_each_label_has_a_picture_of_its_own():
    cover, again, back = (draw_placeholder(label, 200, 300) for label in ("封面", "封面", "封底"))
    assert cover == again != back
