from kb.core.terms import DZ
from kb.model.records.record import Ref
from tests.support import OPENED, book, image, store

ATTACHMENT = "附件-譯著者書寫的文書標題"


def values(view, query):
    return sorted(row[0].value for row in view.select(query))


def test_a_missing_western_date_is_derived_and_never_stored(catalogue):
    store(catalogue, ("deed", {"原始編號": "D", "時間(中曆)": "道光六年十二月十五日", **OPENED}))
    [date] = catalogue.view().record(Ref("deed", "D")).root.all(DZ.westernDate)
    assert (date.value, date.is_derived) == ("1827-01-12", True)
    assert catalogue.ledger.record(Ref("deed", "D")).root.all(DZ.westernDate) == ()


def test_a_related_image_shows_on_both_sides_and_on_the_translation(catalogue):
    translation = {"文書登錄號": "A", "原件類別": "內文", "影像檔名": "page.tif", **OPENED}
    store(catalogue, book("A"), image("page.tif", "A"), ("translation", translation))
    store(catalogue, image("note.tif", "A", 原件類別=ATTACHMENT, 相關影像檔名="page.tif"))
    query = "SELECT ?profile { ?record dz:profile ?profile ; ?related <image/note.tif> }"
    assert set(values(catalogue.view(), query)) == {"image", "translation"}


def test_dublin_core_and_credits_need_no_reasoner(catalogue):
    store(catalogue, book("A", 採集者="和才（攝影）", 採集地點="雲南省"))
    view = catalogue.view()
    assert values(view, "SELECT ?title { [] a dz:Work ; dcterms:title ?title }") == ["書 A"]
    assert values(view, "SELECT ?name { [] dz:place/rdfs:label ?name }") == ["雲南省"]
    assert values(view, 'SELECT ?role { [] dz:credited/rdfs:label "和才" ; dz:role ?role }') == ["攝影"]


def test_a_record_with_no_title_is_shown_under_its_key(catalogue):
    store(catalogue, book("MS 12/甲#3", 館藏題名=""))
    assert catalogue.view().label(Ref("manuscript", "MS 12/甲#3")) == "MS 12/甲#3"
