import pytest

from dianzang.demo import add_placeholders
from kb.ledger.intake.report import LoadOptions
from kb.media.placeholders import draw_placeholder
from kb.staff.images.full_text import add_texts
from kb.staff.images.ingest import IngestOptions
from tests.scans import add, rare_book, scan
from tests.support import OPENED, book, image, store


def _translation(**cells):
    return "translation", {"文書登錄號": "N-1", **OPENED, **cells}


@pytest.fixture(scope="session")
def library(examples, copy_of, tmp_path_factory):
    """The demo, and made-up books beside it. Read it, or change a `copy_of` it."""
    catalogue, folder = copy_of(examples), tmp_path_factory.mktemp("scans")
    add_placeholders(catalogue)
    pages = {
        "n-ten.png": {"順序_文書內文順序": "10"},
        "n-two-grey.png": {"順序_文書內文順序": "2", "順序_網路展示順序": "2"},
        "n-two.png": {"順序_文書內文順序": "2", "順序_網路展示順序": "1", "相關影像檔名": "n-slip.png"},
        "n-one.png": {"順序_文書內文順序": "1"},
        "n-closed.png": {"順序_文書內文順序": "3", "使用限制": "限制"},
        "n-unshown.png": {"順序_文書內文順序": "4", "順序_網路展示順序": "0"},
        "n-slip.png": {"原件類別": "附件-文書說明資料"},
        "n-draft.png": {"原件類別": "早期全文翻譯稿", "順序_文書內文順序": "1"},
        "n-sign.png": {},
    }
    leaf = {"原件類別": "內文", "影像檔名": "n-two.png"}
    store(
        catalogue,
        book("N-1", 館藏題名="<b>試作經</b>", 文字="漢文、東巴文"),
        *(image(name, "N-1", **cells) for name, cells in pages.items()),
        _translation(
            **leaf,
            翻譯者="譯者甲",
            漢語意譯="天與地",
            **{"讀音與直譯[1]-讀音": "mɯ˧", "讀音與直譯[1]-直譯": "天", "讀音與直譯[2]-讀音": "ndʑɚ˨˩"},
            **{"分字讀音與解釋[1]-影像檔名": "n-sign.png", "分字讀音與解釋[1]-讀音與字義": "像天穹。"},
        ),
        _translation(**leaf, 翻譯者="譯者乙", 漢語意譯="天地之間"),
        _translation(**leaf, 翻譯者="譯者丙", 漢語意譯="祕密譯文", 使用限制="限制"),
        _translation(原件類別="早期翻譯資料", 翻譯者="譯者丁", 內文="全書的舊譯"),
        rare_book("R-1", "線上閱覽全文影像、線上閱覽電子全文", "不可複印"),
        rare_book("R-2", "線上閱覽電子全文"),
        rare_book("R-3", "線上閱覽全文影像", 語文代碼="mnc"),
    )
    for name in pages:
        (folder / name).write_bytes(draw_placeholder(name, *((200, 200) if "sign" in name else (1400, 560))))
    scans = [scan(folder / name, (1500, 2100)) for name in ("R-1.001", "R-1.002", "R-2.001", "R-3.001")]
    photograph = scan(folder / "QI-P-00-001289.tif", (1612, 2873))
    assert not add(catalogue, *(folder / name for name in pages), *scans, photograph).has_violations
    texts = {
        folder / "R-1.txt": "卷首\f麒麟遊於郊",
        folder / "R-2.txt": "鳳凰來儀",
        folder / "R-3.txt": "蛟龍潛淵",
    }
    assert not add_texts(
        catalogue, texts, IngestOptions("test", LoadOptions(publish=True)), machine_read=True
    ).has_violations
    return catalogue


@pytest.fixture
def client(library, client_of):
    return client_of(library)
