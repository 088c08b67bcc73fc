from kb.model.records.record import Ref
from kb.staff.workflow.quality_report import QualityReporter
from kb.staff.workflow.queues import Queues
from kb.staff.workflow.statistics import breakdowns, count_by_stage
from tests.support import book, image, store


def test_each_marked_field_is_counted_by_itself(three_books):
    view = three_books.view(staff=True)
    found = breakdowns(view, three_books.model.profile("manuscript"), 10)
    counts = {each.field.zh: {share.label.zh: share.count for share in each.shares} for each in found}
    assert counts["使用限制"] == {"開放": 2, "限制": 1}
    assert counts["文書詮釋資料-詮釋者"] == {"黃弓": 2, "黄弓": 1}
    assert list(count_by_stage(Queues(view, three_books.ledger, "manuscript")).values()) == [1, 0, 0, 2]


def test_a_survey_that_follows_the_changes_equals_a_new_one(kb):
    quality_reporter, untitled = QualityReporter(kb), Ref("manuscript", "D")
    store(kb, book("D", 館藏題名=""), image("a1.tif", "A", 相關影像檔名="a2.tif"))
    before = quality_reporter.report(60)
    assert before.lacking[untitled] == ("title",)
    assert {Ref("image", "a1.tif"), Ref("manuscript", "B")} <= before.findings.keys()
    store(kb, book("D"), image("a2.tif", "A", 原件類別="附件"))
    after = quality_reporter.report(60)
    assert after == QualityReporter(kb).report(60)
    assert untitled not in after.lacking
    assert Ref("image", "a1.tif") not in after.findings
