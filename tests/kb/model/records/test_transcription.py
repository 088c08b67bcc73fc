from kb.model.records.record import Ref
from kb.model.records.rows import Rows
from kb.model.records.transcription import record_to_row
from tests.support import book, dump, store


def rows_of(catalogue):
    view = catalogue.view(staff=True)
    refs = [ref for profile in view.model.profiles for ref in view.refs(profile)]
    return Rows(tuple(record_to_row(view.record(ref), view.model, view.record) for ref in refs))


def test_every_example_loads_back_unchanged(clean, copy_of):
    rows = rows_of(clean)
    report = copy_of(clean).load(rows)
    assert (report.stored, report.unchanged) == (0, len(rows.rows))


def test_the_rows_make_the_same_graph_in_an_empty_catalogue(clean, catalogue):
    assert not catalogue.load(rows_of(clean)).has_violations
    assert dump(catalogue.view(staff=True)) == dump(clean.view(staff=True))


def test_a_name_carries_a_key_only_where_it_would_mean_somebody_else(catalogue):
    store(
        catalogue,
        ("person", {"識別碼": "7", "姓名": "和才"}),
        ("person", {"識別碼": "8", "姓名": "和才"}),
        book("A", 採集者="和才 {8}、和士成（抄寫）"),
    )
    view = catalogue.view(staff=True)
    row = record_to_row(view.record(Ref("manuscript", "A")), view.model, view.record)
    assert ("和才 {8}", "和士成（抄寫）") in row.cells.values()
