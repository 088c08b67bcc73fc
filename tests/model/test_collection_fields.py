"""The photograph, rare-book, artefact and deed profiles against their specifications' field tables."""

import csv
from pathlib import Path

import pytest

from kb.core.terms import DZ
from kb.model.profiles.columns import columns_of

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = {
    "photograph": "photographs.csv",
    "rare-book": "rare-books.csv",
    "artefact": "artefacts.csv",
    "deed": "deeds.csv",
}

# Each field's path in its specification.
FIELDS = {
    "photograph": """
        典藏登錄號 原編號 色彩 尺寸 影像來源 典藏數量 保存狀態 存放位置 典藏單位 其他紀錄
        原標題 英文標題 原記錄族稱 官方族稱 拍攝地點(古) 拍攝地點(今) 拍攝時間 拍攝者 主題類別 說明 相關影像
        參考資料-書名或刊名 參考資料-作者 參考資料-篇名 參考資料-內文 參考資料-書目資料連結
        數位檔名稱 解析度 影像大小 檔案大小 檔案格式 原型 瀏覽限制
        影像版權所有-姓名(or單位) 影像版權所有-聯絡地址 影像版權所有-聯絡電話 影像版權所有-電子郵件""",
    "rare-book": """
        類型 專題 層級 題名 登錄號 排架號 卷端題名 封箋題名 版心題名 其他題名 拼音題名 簡述 釋文
        材質 墨色 版本 牌記 數量 圖像 高廣 版式 行格 書體 裝訂 裝潢 避諱
        撰述者-姓名 撰述者-朝代年號 撰述者-著作方式
        其他貢獻者-位置 其他貢獻者-姓名 其他貢獻者-朝代年號 其他貢獻者-著作方式
        手書題校者-位置 手書題校者-姓名 手書題校者-朝代年號 手書題校者-著作方式
        出版地 出版者 出版年-中曆 出版年-西曆 印刷時間-中曆 印刷時間-西曆
        舊藏者 收藏印記 序跋 題記全文 著錄 附註 保存現況 評等 關連 來源 主題 關鍵詞 傅圖類目 入藏
        語文 語文代碼 影像檔-檔名 影像檔-影像格式 影像檔-解析度 影像檔-壓縮比 影像檔-網址 影像檔-說明
        電子全文檔-檔名 電子全文檔-文件格式 使用限制-展覽限制 使用限制-瀏覽限制 使用限制-複印限制
        現藏者 版權所有""",
    "artefact": """
        編號-編目號 分類-分類1 分類-分類2 名稱-登錄名稱 名稱-中文名稱 名稱-族語名稱 名稱-英文名稱
        名稱-日文名稱 數量-單位 數量-數量 數量-套件說明 數量-組件/附件說明
        所屬族社-所屬族群 所屬族社-所屬亞群 所屬族社-所屬社群 所屬族社-所屬社名 所屬族社-行政隸屬
        材質-主材質分類 材質-副材質分類 尺寸/度量-長 尺寸/度量-寬 尺寸/度量-高 尺寸/度量-厚 尺寸/度量-徑
        尺寸/度量-其他測量值 尺寸/度量-淨重 外觀描述-顏色 外觀描述-形狀 外觀描述-型制/特徵描述 外觀描述-紋飾
        功能/意義-原件與否 功能/意義-功能 功能/意義-製作者 功能/意義-製作技術 功能/意義-使用者
        功能/意義-使用方法/時機 功能/意義-風格特色 功能/意義-文化意義
        取得方式 入藏時間 狀況評等 參考文獻 館典詮釋欄位缺-典藏單位 備註 普查標本史 普查備註""",
    "deed": """
        項次 識別號碼-原始編號 識別號碼-典藏編號(唯一識別碼) 資料來源-主計畫 資料來源-子計畫
        智財權擁有人之姓名 授權宣告方式 開放時程 上傳檔案-數位檔案名稱(一) 標題-名稱 影像物件形式
        所屬族社-所屬族社第一層 所屬族社-所屬族社第二層 主題分類-第一層 主題分類-第二層 供使用者查詢之關鍵詞
        時間-時間(西曆) 時間-時間(中曆) 時間-年代 地點-行政隸屬 地點-其他地名 相關人員-研究者 相關人員-立契人
        典藏資訊-典藏單位 材質-影像原始材質 材質-語文 契約類別 內容描述-摘要 內容描述-保存狀況
        座標-WSG84 座標-TWD67 座標-TWD97 影像來源-取得方式 影像來源-影像提供者 出版紀錄 網址
        數位檔案網址(一) 數位檔案網址(二) 數位檔案網址(三) 數位檔案網址(四)""",
    "work": """
        Title Creator Subject Description Publisher Contributor Date Type Format Identifier Source Language
        Relation Coverage Rights Classification Role Medium Dimensions Repository Credit_Line URL""",
}

# The rare books' table of system functions.
RARE_BOOK_FLAGS = {
    "required": "類型 專題 層級 題名 登錄號 排架號",
    "searchable": """
        題名 登錄號 卷端題名 封箋題名 版心題名 其他題名 拼音題名 釋文 版本 撰述者-姓名 其他貢獻者-姓名
        手書題校者-姓名 舊藏者 收藏印記 序跋 題記全文 主題 關鍵詞 傅圖類目""",
    "facet": """
        類型 專題 層級 版本 圖像 版式 書體 裝訂 裝潢 避諱 撰述者-姓名 撰述者-朝代年號 撰述者-著作方式
        其他貢獻者-位置 其他貢獻者-姓名 其他貢獻者-朝代年號 其他貢獻者-著作方式
        手書題校者-位置 手書題校者-姓名 手書題校者-朝代年號 手書題校者-著作方式
        出版地 出版者 出版年-中曆 出版年-西曆 印刷時間-中曆 印刷時間-西曆
        舊藏者 收藏印記 著錄 評等 關連 主題 關鍵詞 傅圖類目 語文 語文代碼""",
    "statistic": """
        類型 專題 層級 版本 數量 裝訂 裝潢 撰述者-姓名 其他貢獻者-姓名 手書題校者-姓名 保存現況 評等
        主題 關鍵詞 傅圖類目 入藏 語文""",
    "brief": """
        題名 版本 數量 圖像 高廣 撰述者-姓名 其他貢獻者-姓名 手書題校者-姓名 出版地 出版者 出版年-中曆
        傅圖類目 使用限制-瀏覽限制 現藏者 版權所有""",
}


@pytest.fixture
def field(model):
    return lambda profile, name: columns_of(model.profiles[profile]).find(name).field


def fields_of(profile):
    return [chain[-1] for chain in profile.walk()]


def unknown_columns(model, profile, names):
    return [name for name in names if columns_of(model.profiles[profile]).find(name) is None]


def header(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


@pytest.mark.parametrize("profile", FIELDS)
def test_every_specified_field_is_a_field_of_its_own(model, field, profile):
    names = FIELDS[profile].split()
    assert unknown_columns(model, profile, names) == []
    assert len({field(profile, name) for name in names}) == len(names)


@pytest.mark.parametrize("flag", RARE_BOOK_FLAGS)
def test_rare_books_are_searched_counted_and_shown_as_specified(field, flag):
    flagged = [name for name in FIELDS["rare-book"].split() if getattr(field("rare-book", name), flag)]
    assert flagged == RARE_BOOK_FLAGS[flag].split()


@pytest.mark.parametrize(
    ("profile", "names"),
    [
        ("photograph", "存放位置 聯絡地址 聯絡電話 電子郵件"),
        ("rare-book", "入藏"),
        ("artefact", "取得方式 狀況評等 普查標本史 普查備註"),
        ("deed", ""),
        ("work", "價格 存放位置"),
    ],
)
def test_staff_only_fields(model, profile, names):
    assert [each.name.zh for each in fields_of(model.profiles[profile]) if each.staff_only] == names.split()


@pytest.mark.parametrize(
    ("heading", "allowed_by"), [("影像檔", "線上閱覽全文影像"), ("電子全文檔", "線上閱覽電子全文")]
)
def test_a_rare_books_file_fields_follow_its_viewing_restriction(model, field, heading, allowed_by):
    viewing = field("rare-book", "瀏覽限制")
    fields = [each for each in model.profiles["rare-book"].fields if each.column.zh.startswith(heading)]
    conditions = {(each.public_when.path, each.public_when.values) for each in fields}
    assert conditions == {((viewing.path,), frozenset([viewing.codes.find(allowed_by).iri]))}


@pytest.mark.parametrize(
    ("profile", "shown_for"), [("rare-book", ["線上閱覽全文影像"]), ("photograph", ["開放", "限制開放"])]
)
def test_images_follow_the_viewing_restriction(model, field, profile, shown_for):
    viewing = field(profile, "瀏覽限制")
    (condition,) = model.profiles[profile].dependents_public_when
    assert (condition.for_class, condition.path) == (DZ.Image, (viewing.path,))
    assert [code.label.zh for code in viewing.codes.codes if code.iri in condition.values] == shown_for


@pytest.mark.parametrize(
    ("profile", "name", "typed", "preferred"),
    [
        ("rare-book", "類型", "善本書", "善本"),
        ("rare-book", "語文代碼", "Chi", "chi"),
        ("rare-book", "影像格式", "JPG/TIF", "JPG/TIF"),
        ("rare-book", "解析度", "150 dpi", "150DPI"),
        ("rare-book", "使用限制-展覽", "僅供典藏", "限制"),
        ("rare-book", "使用限制-複印", "局部複印", "可局部複印"),
        ("photograph", "官方族稱", "羌族", "羌"),
        ("deed", "授權宣告方式", "CC BY-NC-ND", "by,nc,nd"),
        ("deed", "所屬族社第一層", "漢人總類", "漢"),
    ],
)
def test_other_spellings_are_the_same_code(field, profile, name, typed, preferred):
    assert field(profile, name).codes.find(typed).label.zh == preferred


@pytest.mark.parametrize(
    ("shared_property", "profiles"),
    [
        (DZ.title, FIELDS),
        (DZ.maker, FIELDS),
        (DZ.workType, FIELDS),
        (DZ.repository, FIELDS),
        (DZ.subject, FIELDS),
        (DZ.created, ["photograph", "rare-book", "deed", "work"]),
        (DZ.ethnicGroup, ["photograph", "artefact", "deed", "work"]),
        (DZ.imageFileName, ["photograph", "rare-book", "deed", "work"]),
    ],
)
def test_one_property_crosses_the_collections(model, shared_property, profiles):
    for name in profiles:
        profile = model.profiles[name]
        stated = {*profile.by_path, *(p for each in fields_of(profile) for p in each.record_properties)}
        assert shared_property in stated.union(*map(model.super_properties, stated)), name


@pytest.mark.parametrize("profile", FILES)
def test_every_column_of_the_examples_is_a_field(model, shared, profile):
    for folder in (EXAMPLES, shared / "records" / "clean"):
        assert unknown_columns(model, profile, header(folder / FILES[profile])) == []
