import pytest

from tests.support import book, image, institutional_catalogue, store


@pytest.fixture(scope="session")
def three_books(tmp_path_factory):
    """Two open books by two spellings of one name, and a third that has only been entered."""
    catalogue = institutional_catalogue(tmp_path_factory.mktemp("three_books"))
    store(
        catalogue,
        book("A", 文書詮釋資料=[{"詮釋者": "黃弓", "使用限制": "開放"}]),
        book("B", 文書詮釋資料=[{"詮釋者": "黄弓", "使用限制": "開放"}], 語言="火星話"),
        book("C", 文書詮釋資料=[{"詮釋者": "黃弓", "使用限制": "開放"}], 狀態="建檔", 使用限制="限制"),
        image("c1.tif", "C", 狀態="建檔", 使用限制="限制"),
    )
    return catalogue


@pytest.fixture
def kb(three_books, copy_of):
    return copy_of(three_books)
