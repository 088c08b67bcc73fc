from kb.core.terms import DZ
from kb.ledger.validation.stranded_values import find_stranded_values
from kb.model.records.record import Record, Ref, text
from tests.support import book, store


def test_the_examples_have_none(examples):
    assert list(find_stranded_values(examples.ledger, examples.model, examples.ledger.refs())) == []


def test_one_inside_a_group_is_found_once_for_each_record(catalogue):
    store(catalogue, book("A", 文書詮釋資料=[{"內容摘要": "甲"}, {"內容摘要": "乙"}]))
    with catalogue.writing("", "") as batch:
        root = batch.ledger.record(ref := Ref("manuscript", "A")).root
        entries = tuple(each.replacing({DZ.note + "2": text("舊")}) for each in root.all(DZ.interpretation))
        batch.put(Record(ref, root.replacing({DZ.interpretation: entries})))
    [finding] = [each for each in catalogue.validate() if "dz:note2" in each.message.zh]
    assert (finding.key, finding.field.zh, finding.value) == ("A", "文書詮釋資料", "舊")
