import pytest

from tests.support import book, image, institutional_catalogue, store


@pytest.fixture(scope="package")
def small(tmp_path_factory):
    """Two open books, one page, and two persons of one name."""
    catalogue = institutional_catalogue(tmp_path_factory.mktemp("small"))
    store(
        catalogue,
        book("MS-1", 影像檔名="c1.tif", 文書詮釋資料_詮釋者="和力民"),
        book("MS-2", 典藏資料_入藏方式_採集者="和才 {old}"),
        image("c1.tif", "MS-1", 文書內文順序="1"),
        ("person", {"識別碼": "old", "姓名": "和才", "生年": "1850"}),
        ("person", {"識別碼": "young", "姓名": "和才", "生年": "1917"}),
    )
    return catalogue


@pytest.fixture
def kb(small, copy_of):
    return copy_of(small)


@pytest.fixture
def cataloguer(kb, staff_client):
    return staff_client(kb, "cataloguer")


@pytest.fixture
def reviewer(kb, staff_client):
    return staff_client(kb, "reviewer")
