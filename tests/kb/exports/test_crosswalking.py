import pytest

from kb.catalogue import Catalogue
from kb.core.errors import ProfileError
from kb.exports.crosswalking import crosswalk_elements
from kb.exports.export_record import ExportReader
from kb.exports.formats import RECORD_FORMATS, STANDARDS
from kb.model.records.record import Ref
from tests.exchange import found
from tests.support import OPENED, book, store

pytestmark = pytest.mark.slow

COIN = """
@prefix : <https://example.org/coins#> .
@prefix common: <https://w3id.org/dianzang/shapes/common#> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix dz: <https://w3id.org/dianzang/ns#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Profile a sh:NodeShape, dz:Profile ; dz:profileName "coin" ; sh:targetClass :Coin ;
    dz:keyFields ( :number ) ;
    sh:property common:state, common:access, :number, :title, :subject, :metal, :holder, :price .
:number sh:path dz:accessionNumber ; sh:name "編號" ; sh:maxCount 1 ; sh:datatype xsd:string .
:title sh:path dz:title ; sh:name "名稱" ; sh:datatype xsd:string .
:subject sh:path dcterms:subject ; sh:name "主題" ; sh:datatype xsd:string .
:metal sh:path dcterms:medium ; sh:name "材質" ; sh:datatype xsd:string .
:holder sh:path dz:repository ; sh:name "典藏單位" ; sh:node common:Organization .
:price sh:path dcterms:description ; sh:name "價格" ; sh:datatype xsd:string ; dz:staffOnly true .
"""
CASH = {
    "編號": "C1",
    "名稱": "通寶",
    "主題": "錢",
    "材質": "銅",
    "典藏單位": "某博物館",
    "價格": "九百",
    **OPENED,
}


def with_coin(catalogue, lines=None):
    walk = f':Profile dz:crosswalk [ dz:format "dc" ; dz:lines ( {lines} ) ] .' if lines else ""
    (catalogue.path / "profiles").mkdir(parents=True)
    (catalogue.path / "profiles" / "coin.ttl").write_text(COIN + walk, encoding="utf-8")
    store(catalogue, ("coin", CASH))
    return catalogue.view()


def test_a_profile_with_no_crosswalk_goes_by_its_properties(catalogue):
    xml = RECORD_FORMATS["dc"].render(with_coin(catalogue), Ref("coin", "C1"))
    url = "http://localhost:8000/coin/C1"
    assert found(xml, "*/text()") == ["通寶", "錢", "某博物館", "銅", "C1", url, "某博物館"]


def test_a_crosswalk_cannot_bring_out_a_staff_only_field(catalogue):
    view = with_coin(catalogue, '[ dz:element "title" ; dz:pieces ( "{名稱}" "，價{價格}" ) ]')
    assert crosswalk_elements(ExportReader(view).describe(Ref("coin", "C1")), "dc") == {"title": ["通寶"]}
    list(STANDARDS["dc"].stream(view, "coin", (omitted := []).append))
    assert omitted[0].missing == ("identifier", "subject", "publisher", "format", "rights")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('dz:element "titel" ; dz:pieces ( "x" )', "Choose from: title"),
        ('dz:element "title" ; dz:pieces ( "{典藏單元}" )', "Did you mean 典藏單位"),
        ('dz:element "title" ; dz:pieces ( "{名稱|loud}" )', "unknown filter"),
    ],
)
def test_a_faulty_crosswalk_fails_its_export_and_no_page(catalogue, client_of, line, advice):
    view = with_coin(catalogue, f"[ {line} ]")
    with pytest.raises(ProfileError, match=advice):
        STANDARDS["dc"].stream(view)
    client = client_of(catalogue)
    assert [client.get(path).status_code for path in ("/coin/C1", "/dumps/")] == [200, 200]


@pytest.fixture(scope="module")
def full_book(tmp_path_factory):
    block = {
        "使用限制": "開放",
        "參與者[1]-角色": "作者",
        "參與者[1]-姓名": "剝額",
        "參與者[1]-說明": "畢摩",
        "參與者[2]-姓名": "和才",
        "成書日期-中國紀年": "清光緒年間",
        "成書日期-西元紀年": "1893年",
        "詮釋日期": "2003年4月",
        "流傳地區": "武定彝區(今所屬行政地區：雲南省楚雄彝族自治州武定縣)",
    }
    cells = {f"文書詮釋資料-{name}": text for name, text in block.items()}
    cells |= {"圖書出版資料-作者": "甲、乙", "圖書出版資料-書名或期刊名": "論文集"}
    store(catalogue := Catalogue(tmp_path_factory.mktemp("book")), book("A", **cells))
    return crosswalk_elements(ExportReader(catalogue.view()).describe(Ref("manuscript", "A")), "dc")


@pytest.mark.parametrize(
    ("element", "values"),
    [
        ("creator", ["作者：剝額。畢摩", "和才"]),
        ("date", ["清光緒年間", "1893"]),
        ("description", ["詮釋日期：2003/04"]),
        ("coverage", ["武定彝區(今所屬行政地區：雲南省楚雄彝族自治州武定縣)"]),
        ("relation", ["甲、乙。《論文集》。"]),
    ],
)
def test_the_manuscript_rules_that_the_examples_leave_unused(full_book, element, values):
    assert full_book[element] == values
