import io

import pytest
from PIL import Image

from kb.media.store import ImageStore


@pytest.fixture
def store(tmp_path):
    return ImageStore(tmp_path / "store")


@pytest.fixture
def saved(tmp_path):
    """Saves a Pillow image under a name with no telling extension."""

    def save(image, file_format, name="180702.001", **options):
        image.save(tmp_path / name, file_format, **options)
        return tmp_path / name

    return save


@pytest.fixture
def fetch():
    """Renders a IIIF path, and decodes the answer with Pillow."""

    def render(pyramid, path="full/max/0/default.png"):
        return Image.open(io.BytesIO(pyramid.render(pyramid.request(*path.split("/")))))

    return render


@pytest.fixture
def shown(store, fetch):
    """A file's page as a visitor gets it."""
    return lambda path, page=1: fetch(store.pyramid(store.add(path).sha256, page))
