"""Measure OCR's character accuracy on rendered vertical Traditional Chinese.

Needs the `ocr` extra and a font: python benchmarks/ocr.py [FONT [FACE_INDEX]]. The default is Debian's
fonts-noto-cjk. The pages are typeset, not scanned: woodblock prints and handwriting will read worse.
Accuracy is 1 - edit distance / length over whole pages, so a column out of order counts against it.
"""

import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from PIL import Image, ImageDraw, ImageFilter, ImageFont

from kb.media.ocr import OcrEngine
from kb.media.store import ImageStore

NOTO_SERIF_TC = ("/usr/share/fonts/opentype/noto/NotoSerifCJK-Regular.ttc", 3)
COLUMNS, ROWS, EM, PITCH, MARGIN = 10, 20, 64, 104, 110
PAGES = 3
# Made up for this benchmark, and unpunctuated, as old books are. Every prose page sets this one passage.
PROSE = (
    "縣治之東有溪焉發源於層巒之間蜿蜒數十里而入於海兩岸居民多以耕織為業歲豐則釀酒相慶歲歉則採蕨充饑"
    "舊有書院一區藏經史子集凡三千餘卷兵燹之後散佚過半邑紳憫其廢墜捐貲購補繕寫目錄俾後學有所稽考"
    "其地產茶樟腦與藍靛商賈雲集舟楫往來不絕每逢春秋祭典鄉老率子弟詣廟獻禮鼓樂喧闐觀者如堵"
    "凡田園買賣必立契據載明四至界址價銀若干憑中畫押各執一紙為照日後不得翻悔爭競謹誌其始末以告來者"
    "願共守斯約永敦鄰誼勿替先人創業之艱難"
)


def big5(first_lead: int, last_lead: int) -> str:
    trails = [*range(0x40, 0x7F), *range(0xA1, 0xFF)]
    return bytes(
        byte for lead in range(first_lead, last_lead + 1) for trail in trails for byte in (lead, trail)
    ).decode("big5")


def render(text: str, font: ImageFont.FreeTypeFont, chance: random.Random, *, worn: bool) -> Image.Image:
    width, height = COLUMNS * PITCH + 2 * MARGIN, ROWS * (EM + 6) + 2 * MARGIN
    page = Image.new("L", (width, height), 235)
    draw = ImageDraw.Draw(page)
    for column in range(COLUMNS):
        right = width - MARGIN - column * PITCH
        draw.rectangle((right - PITCH, MARGIN - 12, right, height - MARGIN + 12), outline=60, width=2)
        for row, character in enumerate(text[column * ROWS : (column + 1) * ROWS]):
            draw.text((right - PITCH / 2, MARGIN + (row + 0.5) * (EM + 6)), character, 25, font, anchor="mm")
    if not worn:
        return page
    for shade in (235,) * 5000 + (90,) * 300:  # Lost ink, then stains.
        x, y = chance.randrange(width), chance.randrange(height)
        draw.ellipse((x, y, x + chance.randint(2, 7), y + chance.randint(2, 7)), shade)
    skewed = page.rotate(chance.uniform(-1.5, 1.5), Image.Resampling.BICUBIC, fillcolor=235)
    return skewed.filter(ImageFilter.GaussianBlur(1.4)).reduce(2)


def edit_distance(expected: str, found: str) -> int:
    row = list(range(len(found) + 1))
    for i, wanted in enumerate(expected, 1):
        above, row = row, [i]
        for j, got in enumerate(found, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (wanted != got)))
    return row[-1]


def main(font_file: str, face: int | str = 0) -> None:
    font = ImageFont.truetype(font_file, EM, index=int(face))
    chance = random.Random(0)
    length = COLUMNS * ROWS
    common, rare = big5(0xA4, 0xC5), big5(0xC9, 0xF8)
    samples = {
        "prose": [(PROSE * 2)[start : start + length] for start in range(0, 7 * PAGES, 7)],
        "common Big5 characters at random": ["".join(chance.choices(common, k=length)) for _ in range(PAGES)],
        "rare Big5 characters at random": ["".join(chance.choices(rare, k=length)) for _ in range(PAGES)],
    }
    reader = OcrEngine()
    print(f"{font.getname()[0]}, {PAGES} pages of {length} characters for each figure")
    with TemporaryDirectory() as folder:
        store, scan = ImageStore(Path(folder)), Path(folder, "page.png")
        for name, texts in samples.items():
            for worn in (False, True):
                errors, seconds = 0, 0.0
                for text in texts:
                    render(text, font, chance, worn=worn).save(scan)
                    page = store.pyramid(store.add(scan).sha256)
                    start = perf_counter()
                    found = reader.read(page).text
                    seconds += perf_counter() - start
                    errors += edit_distance(text, "".join(found.split()))
                accuracy = 1 - errors / (length * PAGES)
                print(
                    f"{name}, {'worn' if worn else 'clean'}: {accuracy:.1%}, {seconds / PAGES:.1f} s a page"
                )


if __name__ == "__main__":
    main(*sys.argv[1:] or NOTO_SERIF_TC)
