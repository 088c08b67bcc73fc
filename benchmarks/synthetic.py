"""A made-up catalogue of all five collections, as the files that a museum would load.

The same size and seed give the same files. Names and places grow with the catalogue, and a few of each
are very common: the first person is named in about a third of the works.
"""

import csv
import json
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random

CsvRow = dict[str, str]

_COMMON = (
    "山水天地日月星風雲雨雪花草木竹松梅蘭菊龍虎鳥魚馬牛羊金玉石田園村寨橋路門家國人民文史詩書經典祭神歌舞春秋"
    "東西南北大小長短新古紅黃青白黑永安和平福壽德義禮樂明光華寶泉河海峰嶺林森原野陽陰清高遠深"
)
_MUSEUM = "虛構博物館"
_SURNAMES = "陳林黃張李王吳劉蔡楊許鄭謝郭洪曾邱廖賴周和木"
_PROVINCES = ("雲南省", "四川省", "貴州省", "湖南省", "福建省")
_PEOPLES = ("納西", "傣", "彝", "苗", "布依")
_REIGNS = {"康熙": 61, "雍正": 13, "乾隆": 60, "嘉慶": 25, "道光": 30, "光緒": 34}
_SOUNDS = [first + last for first in ("p", "tʰ", "k", "ŋ", "dʑ", "ʂ", "l", "m") for last in "aiuəɯyo"]


class FakeData:
    def __init__(self, size: int, seed: int) -> None:
        self._random = Random(seed)
        self.pick, self.number = self._random.choice, self._random.randint
        self.persons = [self.pick(_SURNAMES) + self.words(2) for _ in range(size // 25 + 5)]
        counties = [f"{self.pick(_PROVINCES)}{self.words(2)}縣" for _ in range(size // 500 + 5)]
        self.places = [f"{self.pick(counties)}{self.words(2)}鄉" for _ in range(size // 100 + 5)]

    def words(self, length: int) -> str:
        return "".join(self._random.choices(_COMMON, k=length))

    def prose(self, clauses: int) -> str:
        return "，".join(self.words(self.number(4, 10)) for _ in range(clauses)) + "。"

    def person(self) -> str:
        return self.persons[0] if self._random.random() < 1 / 3 else self.pick(self.persons)

    def reign_date(self) -> str:
        reign = self.pick(list(_REIGNS))
        return f"清{reign}{self.number(2, _REIGNS[reign])}年{self.number(1, 12)}月"

    def month(self) -> str:
        return f"{self.number(1928, 2005)}/{self.number(1, 12):02}"

    def state_and_access(self) -> CsvRow:
        """One record in twenty is restricted."""
        return {"狀態": "二校", "使用限制": "限制" if self._random.random() < 0.05 else "開放"}


def _manuscript(make: FakeData, n: int) -> CsvRow:
    return {
        "文書登錄號": f"SM-{n}",
        "所屬當代族群": make.pick(_PEOPLES),
        "館藏題名": make.words(5) + "經",
        "頁數-數值": str(make.number(4, 300)),
        "尺寸-數值": f"{make.number(8, 60)}x{make.number(20, 40)}",
        "保存現況": "良",
        "文書詮釋資料-使用限制": make.state_and_access()["使用限制"],
        "文書詮釋資料-詮釋者": make.person(),
        "文書詮釋資料-詮釋日期": make.month(),
        "文書詮釋資料-內容摘要": make.prose(10),
        "文書詮釋資料-流傳地區": make.pick(make.places),
    }


def photograph_row(make: FakeData, n: int) -> CsvRow:
    return {
        "典藏登錄號": f"{n:08}",
        "色彩": "黑白",
        "尺寸": "6*9 公分" if n % 20 else "",  # Some get a warning.
        "原標題": make.words(6),
        "官方族稱": make.pick(_PEOPLES),
        "拍攝地點(今)": make.pick(make.places),
        "拍攝時間": make.month(),
        "拍攝者": make.person(),
        "說明": make.prose(5),
        "數位檔名稱": f"SP-{n}",
    }


def _rare_book(make: FakeData, n: int) -> CsvRow:
    return {
        "登錄號": str(500_000 + n),
        "層級": "書籍",
        "類型": "善本書",
        "題名": make.words(4) + "集",
        "專題": "明人詩文集",
        "排架號": f"{make.number(1, 99)}-{n}",
        "版本": "清刊本",
        "數量": f"{make.number(1, 24)} 冊",
        "撰述者-姓名": make.person(),
        "撰述者-著作方式": "撰",
        "出版年-中曆": make.reign_date(),
        "附註": make.prose(3),
        "語文": "漢文",
    }


def _artefact(make: FakeData, n: int) -> CsvRow:
    return {
        "編目號": f"SA{n:06}",
        "分類1": "服飾",
        "分類2": "服裝",
        "登錄名稱": make.words(2),
        "中文名稱": make.words(5),
        "所屬族群": "排灣族",
        "主材質分類": "織品",
        "長": str(make.number(50, 1500)),
        "寬": str(make.number(50, 1500)),
        "型制/特徵描述": make.prose(6),
        "典藏單位": _MUSEUM,
    }


def _deed(make: FakeData, n: int) -> CsvRow:
    party = make.person()
    return {
        "原始編號": f"SD_{n}",
        "授權宣告方式": "by,nc,nd",
        "開放時程": "y",
        "標題-名稱": f"{party}立{make.words(3)}契",
        "時間(中曆)": make.reign_date(),
        "時間(西曆)": "" if n % 20 else "1600",  # Some get a warning.
        "行政隸屬": make.pick(make.places),
        "立契人": party,
        "研究者": make.pick(make.persons),
        "語文": "中文",
        "契約類別": "杜賣盡根",
        "影像原始材質": "紙本",
        "主題分類-第一層": "歷史",
        "典藏單位": _MUSEUM,
        "智財權擁有人之姓名": make.pick(make.persons),
    }


def _image(make: FakeData, n: int) -> CsvRow:
    return {
        "文書登錄號": f"SM-{n // 4}",
        "原件類別": "內文",
        "影像檔名": f"SI{n}.tif",
        "順序-文書內文順序": str(n % 4 + 1),
    }


def _translation(make: FakeData, n: int) -> dict[str, object]:
    return {
        "文書登錄號": f"SM-{n // 2}",
        "翻譯者": make.person(),
        "翻譯日期": make.month(),
        "原件類別": "內文",
        "影像檔名": f"SI{n // 2 * 4 + n % 2}.tif",
        "內容": {"漢語意譯": make.prose(3)},
        "讀音與直譯": [{"讀音": make.pick(_SOUNDS), "直譯": make.words(1)} for _ in range(7)],
        **make.state_and_access(),
    }


#: Each table, with its share of the records in percent. Translations take the other 4.
_TABLES: dict[str, tuple[Callable[[FakeData, int], CsvRow], int]] = {
    "manuscripts": (_manuscript, 18),
    "photographs": (photograph_row, 18),
    "rare-books": (_rare_book, 17),
    "artefacts": (_artefact, 17),
    "deeds": (_deed, 18),
    "images": (_image, 8),
}


def write_files(folder: Path, size: int, seed: int = 1) -> FakeData:
    """Write `size` rows in total. The persons and places named in them become extra records."""
    folder.mkdir(parents=True, exist_ok=True)
    make = FakeData(size, seed)
    for name, (row_of, share) in _TABLES.items():
        rows = [row_of(make, n) | make.state_and_access() for n in range(size * share // 100)]
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    translations = [_translation(make, n) for n in range(size * 4 // 100)]
    (folder / "translations.json").write_text(json.dumps(translations, ensure_ascii=False), encoding="utf-8")
    return make


if __name__ == "__main__":
    write_files(Path(sys.argv[1]), int(sys.argv[2]))
