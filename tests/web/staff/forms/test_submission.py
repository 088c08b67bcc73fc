import pytest

from kb.catalogue import Catalogue
from kb.core.errors import CatalogueError
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.model.records.rows import as_entries
from tests.forms import Form
from tests.scans import rare_book, scan
from tests.support import book, image, store
from web.staff.forms.drafts import copy_draft
from web.staff.forms.page import cells_of

pytestmark = pytest.mark.slow

NEW, EDIT = "/staff/records/manuscript/new", "/staff/edit/manuscript/MS-1"
BOOK = Ref("manuscript", "MS-1")


def test_a_new_record_gets_its_defaults_and_no_empty_group(kb, cataloguer):
    saved = Form.open(cataloguer, NEW).fill({"文書登錄號": "MS-9", "頁數-數值": "46"}).send()
    ref = Ref("manuscript", "MS-9")
    root = kb.ledger.record(ref).root
    assert saved.url.path == "/staff/edit/manuscript/MS-9"
    assert [bool(root.all(path)) for path in (DZ.leafUnit, DZ.repository)] == [True, True]
    assert [root.all(path) for path in (DZ.sizeUnit, DZ.interpretation, DZ.showing)] == [(), (), ()]
    assert not kb.ledger.status(ref).withheld
    cleared = saved.fill({"頁數-數值": ""}).send()
    assert "Saved." in cleared.report
    assert not kb.ledger.record(ref).root.all(DZ.leafUnit)


def test_a_finding_stands_beside_its_field_in_its_entry(kb, cataloguer):
    store(
        kb,
        book(
            "MS-3",
            **{
                "文書詮釋資料-詮釋者": "甲一",
                "文書詮釋資料[2]-詮釋者": "乙二",
                "文書詮釋資料[3]-詮釋者": "丙三",
            },
        ),
    )
    form = Form.open(cataloguer, "/staff/edit/manuscript/MS-3")
    form.fill({"文書詮釋資料-詮釋者": "", "文書詮釋資料-使用限制": "", "備註": "留著"})
    refused = form.fill({"文書詮釋資料-參與者-角色": "路人"}, nth=2).send()
    assert refused.status == 422
    assert refused.findings("文書詮釋資料-參與者-角色", 0) == []
    assert "路人" in refused.findings("文書詮釋資料-參與者-角色", 1)[0]
    assert (refused.values("文書詮釋資料-詮釋者", 1), refused.values("備註")) == (["丙三"], ["留著"])


def test_a_new_form_never_overwrites_and_an_edit_never_changes_the_key(kb, reviewer):
    refused = Form.open(reviewer, NEW).fill({"文書登錄號": "MS-1", "館藏題名": "別的書"}).send()
    assert "This record already exists" in refused.findings("文書登錄號")[0]
    Form.open(reviewer, EDIT).fill({"文書登錄號": "MS-2", "館藏題名": "新題名"}).send()
    assert [kb.view().label(ref) for ref in kb.view().refs("manuscript")] == ["新題名", "書 MS-2"]


def test_a_cataloguer_neither_opens_nor_advances_and_their_change_waits(kb, cataloguer):
    form = Form.open(cataloguer, NEW)
    assert form.field("狀態").xpath(".//option[@disabled]/@value") == ["一校", "二校"]
    refused = form.fill({"文書登錄號": "MS-9", "狀態": "二校", "使用限制": "開放"}).send()
    assert "Only a reviewer" in refused.findings("狀態")[0]
    assert "Only a reviewer" in refused.findings("使用限制")[0]
    assert "waits for a reviewer" in Form.open(cataloguer, EDIT).fill({"館藏題名": "新題名"}).send().report
    assert (kb.view().label(BOOK), kb.view(staff=True).label(BOOK)) == ("書 MS-1", "新題名")


def test_two_forms_on_one_revision_lose_nothing(kb, reviewer, staff_client):
    first, second = Form.open(reviewer, EDIT), Form.open(staff_client(kb, "admin"), EDIT)
    first.fill({"館藏題名": "甲的題名", "備註": "甲的備註", "文書詮釋資料-內容摘要": "甲的摘要"}).send()
    clash = second.fill({"館藏題名": "乙的題名", "語言": "傣語", "文書詮釋資料-詮釋日期": "2003"}).send()
    assert (clash.status, kb.view().label(BOOK)) == (409, "甲的題名")
    assert "reviewer changed this record" in clash.report
    assert "甲的題名" in clash.report
    assert clash.report.count("You both changed this") == 1
    assert "You both changed this" in clash.findings("館藏題名")[0]
    saved = clash.send()
    columns = ("館藏題名", "備註", "語言", "文書詮釋資料-內容摘要", "文書詮釋資料-詮釋日期")
    assert "Saved." in saved.report
    assert [saved.values(each) for each in columns] == [
        ["乙的題名"],
        ["甲的備註"],
        ["傣語"],
        ["甲的摘要"],
        ["2003"],
    ]


def test_a_stale_form_does_not_reopen_what_was_withdrawn(kb, reviewer):
    stale = Form.open(reviewer, EDIT)
    Form.open(reviewer, EDIT).fill({"使用限制": "限制"}).send()
    assert "Saved." in stale.fill({"備註": "補記"}).send().send().report
    assert not kb.view().has(BOOK)


def test_a_record_deleted_meanwhile_can_be_saved_again(kb, reviewer):
    form, ref = Form.open(reviewer, "/staff/edit/manuscript/MS-2"), Ref("manuscript", "MS-2")
    with kb.writing("other", "") as batch:
        batch.delete(ref)
    told = form.fill({"備註": "補記"}).send()
    assert (told.status, told.values("備註")) == (409, ["補記"])
    assert "other deleted" in told.report
    assert told.send().values("備註") == ["補記"]
    assert kb.ledger.has(ref)


def test_a_catalogue_that_cannot_be_written_hands_the_form_back(kb, reviewer, monkeypatch):
    def refuse(*_):
        raise CatalogueError("/srv/secret is full")

    form = Form.open(reviewer, EDIT).fill({"備註": "補記"})
    monkeypatch.setattr(Catalogue, "_committing", refuse)
    told = form.send()
    assert (told.status, told.values("備註")) == (503, ["補記"])
    assert "secret" not in told.report


def test_a_copy_has_no_key_no_cover_and_no_approval(kb, cataloguer):
    store(kb, book("MS-1", 文書詮釋資料_使用限制="開放"))
    form = Form.open(cataloguer, f"{NEW}?copy=MS-1")
    columns = ("文書登錄號", "影像檔名", "狀態", "使用限制", "館藏題名")
    assert [form.values(each) for each in columns] == [[], [], ["建檔"], ["限制"], ["書 MS-1"]]
    saved = form.fill({"文書登錄號": "MS-9"}).send()
    assert (saved.values("文書詮釋資料-詮釋者"), saved.values("文書詮釋資料-使用限制")) == (
        ["和力民"],
        ["限制"],
    )


def test_a_namesake_is_made_only_on_purpose(kb, cataloguer):
    refused = (
        Form.open(cataloguer, "/staff/records/person/new").fill({"姓名": "和力民", "生年": "1955"}).send()
    )
    assert (refused.status, len(kb.ledger.refs("person"))) == (422, 3)
    assert "Saved." in refused.send(_namesake="on").report
    assert len(kb.ledger.refs("person")) == 4


def test_the_preview_shows_what_the_public_would_see_and_stores_nothing(kb, cataloguer):
    head = kb.ledger.head()
    typed = {
        "文書登錄號": "MS-9",
        "館藏題名": "祭天經",
        "典藏資料-入藏方式-採集者": "楊新民",
        "典藏資料-入藏方式-價格": "三十銀元",
        "文書詮釋資料-內容摘要": "祕密祭儀",
    }
    shown = Form.open(cataloguer, NEW).fill(typed).send(_action="preview")
    assert [word in shown.report for word in typed.values()][1:] == [True, True, False, False]
    assert "The record is not open" in shown.report
    assert (kb.ledger.head(), shown.values("典藏資料-入藏方式-價格")) == (head, ["三十銀元"])

    store(kb, book("MS-3", 使用限制="限制"))
    form = Form.open(cataloguer, "/staff/records/translation/new?of=manuscript/MS-3").fill(
        {"原件類別": "標題"}
    )
    assert "would see nothing" in form.send(_action="preview").report


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ({"dz:nothing": "x"}, 400),
        ({"_entry": "dz:title"}, 400),
        ({"dz:showing": "x"}, 400),
        ({"_revision": "9" * 40}, 409),
    ],
)
def test_a_form_that_does_not_fit_is_refused(cataloguer, body, status):
    assert cataloguer.post(EDIT, data=body).status_code == status


@pytest.mark.parametrize(
    "url",
    ["records/no/new", "edit/no/1", "edit/manuscript/no", "records/deed/new?copy=no", "forms/deed/hints"],
)
def test_what_does_not_exist_is_not_found(cataloguer, url):
    assert cataloguer.get(f"/staff/{url}").status_code == 404


def upload(client, ref, *paths, **data):
    files = [("file", (path.name, path.read_bytes())) for path in paths]
    return Form(client, client.post(f"/staff/upload/{ref.path}", files=files, data=data))


def test_an_upload_fills_the_technical_fields_and_stays_restricted(kb, cataloguer, tmp_path):
    (tmp_path / "broken.tif").write_text("no image")
    told = upload(cataloguer, BOOK, scan(tmp_path / "MS-1_002.png", dpi=(300, 300)), tmp_path / "broken.tif")
    assert "refused: 1 of 2" in told.report
    assert "broken.tif" in told.report
    form = Form.open(cataloguer, "/staff/edit/image/MS-1_002.png")
    assert form.values("順序-文書內文順序") == ["2"]
    assert "60×90" in form.field("影像寬高").text_content()
    assert "300 dpi" in form.field("解析度").text_content()
    assert not kb.view().has(Ref("image", "MS-1_002.png"))
    assert "Nothing had changed" in form.send().report


def test_a_cataloguers_file_for_an_open_image_waits_for_review(kb, cataloguer, tmp_path):
    ref = Ref("image", "c1.tif")
    told = upload(cataloguer, ref, scan(tmp_path / "whatever.jpg"))
    assert "waits for a reviewer" in told.report
    assert "The image file says" not in told.report
    assert kb.ledger.record(ref).root.get(DZ.checksum)
    assert not kb.view().record(ref).root.get(DZ.checksum)
    other = scan(tmp_path / "other.jpg")
    assert upload(cataloguer, ref, other).status == 422
    assert upload(cataloguer, ref, other, replace="on").status == 200


def ask(client, profile, what, field, text, **more):
    return client.get(f"/staff/forms/{profile}/{what}", params={"field": field, "text": text, **more}).json()


def test_hints_read_dates_and_find_duplicates(kb, cataloguer):
    def hints(*asked, **more):
        profile, field, text = asked
        return " | ".join(hint["text"] for hint in ask(cataloguer, profile, "hints", field, text, **more))

    store(
        kb,
        rare_book(["100", "101"], "線上閱覽全文影像", 排架號="1"),
        image("c2.tif", "MS-2", 文書內文順序="2"),
    )
    assert hints("deed", "dz:chineseDate", "道光六年十二月十五日") == "Western date: 12 January 1827"
    assert "has no year" in hints("deed", "dz:chineseDate", "道光九十年")
    assert hints("manuscript", "dz:accessionNumber", "ＭＳ－１") == "Already used by 書 MS-1 (MS-1)"
    assert hints("manuscript", "dz:accessionNumber", "MS-1", key="MS-1") == "No duplicate"
    assert hints("photograph", "dz:accessionNumber", "MS-1") == "No duplicate"
    assert "(100)" in hints("rare-book", "dz:accessionNumber", "101")
    assert "(MS-1)" in hints("manuscript", "dz:cover", "c1.tif")
    assert "c1.tif" in hints("image", "dz:pageNumber", "1", owner="MS-1")
    assert hints("image", "dz:pageNumber", "2", owner="MS-1") == "No duplicate"


def test_namesakes_are_offered_apart_and_another_can_be_made(kb, reviewer):
    old, young, another = ask(reviewer, "manuscript", "choices", "dz:collector", "和才（標音）")
    assert (old["text"], young["text"]) == ("和才（標音） {old}", "和才（標音） {young}")
    assert "1850" in old["note"]
    assert "書 MS-2" in old["note"]
    Form.open(reviewer, EDIT).fill({"典藏資料-入藏方式-採集者": f"{young['text']}、{another['text']}"}).send()
    picked, made = (value.ref for value in kb.ledger.record(BOOK).root.all(DZ.collector))
    assert picked.key == "young"
    assert made.key not in ("old", "young")
    assert kb.view().label(made) == "和才"


def test_a_choice_keeps_what_else_was_typed(kb, reviewer):
    def texts(field, typed):
        return [choice["text"] for choice in ask(reviewer, "manuscript", "choices", field, typed)]

    assert texts("dz:collector", "楊新民、和力")[0] == "楊新民、和力民"
    store(kb, book("MS-3", 典藏資料_入藏方式_採集地點="基隆市中山區"))
    assert texts("dz:collectingPlace", "臺北市中山區") == ["基隆市中山區", "臺北市中山區"]
    assert texts("dz:collectingPlace", "外木山(今基隆市中山區)")[0].startswith("外木山(今基隆市中山區) {p")


def test_a_copy_has_none_of_the_originals_files(examples):
    model, copied = examples.model, 0
    for ref in examples.ledger.refs("rare-book") + examples.ledger.refs("deed"):
        profile, cells = model.profile(ref.profile), dict(cells_of(examples, examples.ledger.record(ref)))
        for *groups, field in profile.walk():
            if DZ.imageFileName in model.super_properties(field.path):
                cells |= {groups[0]: as_entries([{field: ("a.tif",)}])} if groups else {field: ("a.tif",)}
                copied += 1
        assert "a.tif" not in repr(copy_draft(profile, cells, model, has_file=False))
    assert copied
