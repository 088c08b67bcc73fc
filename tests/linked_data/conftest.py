import pytest

from tests.scans import add, rare_book, scan
from tests.support import OPENED, image, store


def work(key, **cells):
    return "work", {"識別碼": key, "題名": key, "典藏單位": "某博物館", **OPENED, **cells}


@pytest.fixture(scope="session")
def linked(examples, copy_of, tmp_path_factory):
    """The examples, and made-up records with images, links, rights and awkward dates."""
    catalogue, folder = copy_of(examples), tmp_path_factory.mktemp("linked")
    person = {"姓名": "王小山", "生年": "1901", "外部權威連結": "https://www.wikidata.org/wiki/Q1", **OPENED}
    store(
        catalogue,
        ("person", person),
        ("subject", {"名稱": "花鳥", "外部權威連結": "http://vocab.getty.edu/page/aat/1", **OPENED}),
        work(
            "W1",
            題名="無題",
            英文題名="Untitled",
            日期="c.1830",
            創作者="王小山編譯",
            權利="CC BY 4.0",
            主題="花鳥",
        ),
        work("W2", 日期="明萬曆二十五年", 創作地點="London, United Kingdom", 其他題名='["乙", "甲", "丙"]'),
        work("W3", 日期="1644"),
        ("deed", {"原始編號": "QING", "名稱": "契", "時間(中曆)": "道光六年八月", **OPENED}),
        (
            "deed",
            {"原始編號": "MEIJI", "名稱": "契", "時間(中曆)": "明治35年", "時間(西曆)": "1902", **OPENED},
        ),
        rare_book("TEXT-ONLY", "線上閱覽電子全文", 題名="An English title"),
    )
    store(catalogue, image("W1.png", "W1"), image("W1-no-file.png", "W1"))
    assert not add(catalogue, scan(folder / "W1.png", (900, 600))).has_violations
    return catalogue


@pytest.fixture
def site(linked, client_of):
    return client_of(linked)
