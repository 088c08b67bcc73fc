"""Build and ask indexes of 5,000 and 100,000 made-up records. Times are CPU seconds. Needs Linux."""

import random
import resource
import sys
from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time

import loaders
from kb.catalogue import Catalogue
from kb.intake.report import Policy
from kb.publication.audience import Audience
from kb.publication.derivation import derived
from kb.records.record import Record, Ref, text
from kb.records.rows import Rows
from kb.search.index import Index
from kb.search.selection import AGENT, PLACE, PROFILE, WORKS, Order
from kb.search.writer import IndexWriter
from kb.terms import DZ, RDFS

LOADED, SMALL, LARGE = 1000, 5000, 100_000
BUILD_TARGET, SAVE_TARGET = 1.5, 3
"""How many times as long a record may take in the large index as in the small one."""

chance = random.Random(1)
# Common characters of Big5, some far more frequent than others.
HAN = bytes(b for high in range(0xA4, 0xC6) for low in range(0xA1, 0xFF) for b in (high, low)).decode("big5")
WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(HAN) + 1)))


def han(length: int) -> str:
    return "".join(chance.choices(HAN, cum_weights=WEIGHTS, k=length))


def models(folder: Path) -> tuple[Audience, list[Record]]:
    catalogue = Catalogue(folder)
    cells = (
        {
            "識別碼": f"W-{number}",
            "題名": han(8),
            "創作者": f"陳{han(2)}",
            "日期": str(chance.randrange(1600, 2000)),
            "創作地點": f"臺灣-{han(1)}縣",
            "主題": han(2),
        }
        for number in range(LOADED)
    )
    profile = catalogue.model.profile("work")
    catalogue.load(Rows(tuple(loaders.row_from(profile, each) for each in cells)), Policy(publish=True))
    audience = Audience(catalogue.ledger, catalogue.model, "2026-01-01", staff=True)
    records = (audience.record(ref) for ref in catalogue.view().refs("work"))
    return audience, [derived(record, audience) for record in records if record]


def variations(records: list[Record], size: int) -> Iterator[Record]:
    for number in range(size):
        key, title = text(f"W-{number}"), text(han(8))
        own = {DZ.accessionNumber: key, DZ.mainTitle: title, RDFS.label: title, DZ.description: text(han(80))}
        yield Record(Ref("work", f"W-{number}"), records[number % len(records)].root.replacing(own))


def write(folder: Path, audience: Audience, records: Iterator[Record], *, replacing: bool) -> None:
    writer = IndexWriter(folder, audience)
    for record in records:
        if replacing:
            writer.remove(record.ref)
        writer.add(record)
    writer.finish()


def seconds(work: Callable[[], object], rounds: int = 7) -> float:
    def once() -> float:
        start = process_time()
        work()
        return process_time() - start

    return median(once() for _ in range(rounds))


def measure(folder: Path, audience: Audience, records: list[Record], size: int) -> tuple[float, float]:
    build = seconds(lambda: write(folder, audience, variations(records, size), replacing=False), 1)
    save = seconds(lambda: write(folder, audience, variations(records, 1), replacing=True), 21)
    megabytes = sum(path.stat().st_size for path in folder.iterdir()) / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"{size:,} records: {build:.1f} s, {megabytes:.0f} MB on disk, {peak:.0f} MB at the peak")
    index = Index(folder, audience.model)
    timings = {
        "replace one record": save,
        "the commonest character": seconds(lambda: index.page(WORKS.matching(HAN[0]))),
        "the two commonest, as a phrase": seconds(lambda: index.page(WORKS.matching(HAN[:2]))),
        "pinyin": seconds(lambda: index.page(WORKS.matching("yi ding"))),
        "suggestions": seconds(lambda: index.page(WORKS.matching("w", as_typed=True))),
        "the middle page by title": seconds(lambda: index.page(WORKS, Order.TITLE, size // 2)),
        "three facets of everything": seconds(lambda: index.facets(WORKS, (PROFILE, AGENT, PLACE))),
        "candidates for a name": seconds(lambda: index.resembling(HAN[:4], WORKS, 50)),
    }
    for name, taken in timings.items():
        print(f"  {taken * 1000:7.1f} ms  {name}")
    return build / size, save


def main() -> None:
    with TemporaryDirectory() as scratch:
        audience, records = models(Path(scratch, "catalogue"))
        small, large = (measure(Path(scratch, str(size)), audience, records, size) for size in (SMALL, LARGE))
    build, save = large[0] / small[0], large[1] / small[1]
    print(f"In the large index a record takes {build:.2f} times as long to add, and {save:.2f} to replace")
    if build > BUILD_TARGET or save > SAVE_TARGET:
        sys.exit(f"The targets are {BUILD_TARGET} and {SAVE_TARGET} times")


if __name__ == "__main__":
    main()
