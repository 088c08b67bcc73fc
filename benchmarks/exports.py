"""Time dumps against rdflib, and the last page of a harvest against the first, on made-up books.

Usage: python benchmarks/exports.py [RECORDS]
"""

import re
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from tempfile import TemporaryDirectory
from time import process_time

import rdflib
from pyoxigraph import RdfFormat

import loaders
from kb.catalogue import Catalogue
from kb.exports.formats import RDF_DUMPS, SYNTAXES
from kb.exports.rdf.documents import prefixes_of
from kb.harvesting.responses import respond
from kb.intake.report import Policy
from kb.records.rows import Rows
from kb.views.view import View

SPEED, MEMORY, LAST_PAGE = 5, 1.5, 1.5
RIVALS = {"turtle": "turtle", "jsonld": "json-ld"}


def add_books(catalogue: Catalogue, numbers: range) -> View:
    books = (
        {
            "文書登錄號": f"X-{number:06}",
            "館藏題名": f"經書 {number}",
            "所屬當代族群": "納西",
            "尺寸-數值": "9x28",
            "文書詮釋資料-詮釋者": f"詮釋者{number % 300}",
            "文書詮釋資料-內容摘要": f"第 {number} 冊的摘要。" * 6,
            "文書詮釋資料-流傳地區": "雲南省麗江地區",
            "文書詮釋資料-使用限制": "開放",
        }
        for number in numbers
    )
    rows = tuple(loaders.row_from(catalogue.model.profile("manuscript"), cells) for cells in books)
    if catalogue.load(Rows(rows), Policy(publish=True)).has_violations:
        sys.exit("The books were not stored")
    return catalogue.view()


def seconds(work: Callable[[], object]) -> float:
    start = process_time()
    work()
    return process_time() - start


def dump(view: View, name: str) -> int:
    return sum(map(len, RDF_DUMPS[name].stream(view, None)))


def write(view: View, name: str, lines: list[str]) -> int:
    return sum(map(len, SYNTAXES[name](prefixes_of(view.model)).document([lines])))


def peak_mb(view: View) -> float:
    tracemalloc.start()
    dump(view, "jsonld")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def fast_enough(view: View) -> bool:
    graph = rdflib.Graph()
    reading = seconds(lambda: graph.parse(data=view.store.dump(format=RdfFormat.N_QUADS) or b"", format="nt"))
    lines = b"".join(RDF_DUMPS["ntriples"].stream(view, None)).decode().split("\n")[:-1]
    ratios = []
    for name, rival in RIVALS.items():
        theirs = seconds(partial(graph.serialize, format=rival))
        whole, writing = seconds(partial(dump, view, name)), seconds(partial(write, view, name, lines))
        ratios += [(reading + theirs) / whole, theirs / writing]
        print(
            f"{name}: from the store {whole:.2f} s, rdflib {reading + theirs:.1f} s, {ratios[-2]:.1f} times; "
            f"writing alone {writing:.2f} s, rdflib {theirs:.1f} s, {ratios[-1]:.1f} times"
        )
    return min(ratios) >= SPEED


def last_page_ratio(catalogue: Catalogue) -> float:
    requests = [[("verb", "ListRecords"), ("metadataPrefix", "oai_dc")]]
    while token := re.search(rb">([^<]+)</resumptionToken>", respond(catalogue, requests[-1])):
        requests.append([("verb", "ListRecords"), ("resumptionToken", token[1].decode())])
    first, last = (min(seconds(partial(respond, catalogue, requests[n])) for _ in range(5)) for n in (0, -1))
    print(f"OAI-PMH: page 1 {first * 1000:.0f} ms, page {len(requests)} {last * 1000:.0f} ms")
    return last / first


def main(size: int) -> None:
    with TemporaryDirectory() as folder:
        catalogue = Catalogue(folder)
        is_fast = fast_enough(view := add_books(catalogue, range(size)))
        small, large = peak_mb(view), peak_mb(add_books(catalogue, range(size, 4 * size)))
        print(f"Python's peak memory: {small:.0f} MB for {size:,} books, {large:.0f} MB for {4 * size:,}")
        if last_page_ratio(catalogue) > LAST_PAGE or not is_fast or large > MEMORY * small:
            sys.exit(
                f"The targets: {SPEED} times rdflib; {MEMORY} times the memory; {LAST_PAGE} times page 1"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
