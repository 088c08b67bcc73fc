"""Timings of whole-catalogue operations, and of the libraries used as their baselines."""

import shutil
import sys
from collections import Counter, deque
from pathlib import Path

import pyshacl
import rdflib
from pyoxigraph import Store
from rdflib import SH

from benchmarks.figures import timed
from kb.catalogue import Catalogue
from kb.exports.formats import DUMP_FORMATS

RDFLIB_NAMES = {"turtle": "turtle", "jsonld": "json-ld"}


def staff_dump(catalogue: Catalogue) -> Path:
    path = catalogue.path.with_name("staff.nt")
    with path.open("wb") as file:
        file.writelines(DUMP_FORMATS["ntriples"].stream(catalogue.view(staff=True), None))
    return path


def bulk_load_seconds(dump: Path, rounds: int) -> float:
    def load() -> None:
        shutil.rmtree(folder := dump.with_name("bare-store"), ignore_errors=True)
        store = Store(folder)
        store.bulk_load(path=dump)
        store.flush()

    return timed(load, rounds)


def dump_seconds(catalogue: Catalogue, name: str, rounds: int) -> float:
    view = catalogue.view(staff=True)
    return timed(lambda: deque(DUMP_FORMATS[name].stream(view, None), maxlen=0), rounds)


def rdflib_seconds(graph: rdflib.Graph, name: str) -> float:
    return timed(lambda: graph.serialize(format=RDFLIB_NAMES[name]))


def pyshacl_seconds(catalogue: Catalogue, graph: rdflib.Graph) -> float:
    """Time pyshacl. Exit unless its findings match ours, by record and severity."""
    shapes, reports = rdflib.Graph(), []
    for file in catalogue.model.sources.shapes:
        shapes.parse(data=file.content)
    seconds = timed(lambda: reports.append(pyshacl.validate(graph, shacl_graph=shapes)[1]))
    view, [report] = catalogue.view(staff=True), reports
    theirs = Counter(
        (
            str(view.ref(str(report.value(result, SH.focusNode)))),
            report.value(result, SH.resultSeverity) == SH.Violation,
        )
        for result in report.objects(None, SH.result)
    )
    ours = Counter((f"{each.profile}/{each.key}", each.is_violation) for each in catalogue.validate())
    if ours != theirs or not ours:
        sys.exit(f"The findings differ. Ours alone: {ours - theirs}. pyshacl's alone: {theirs - ours}")
    return seconds
