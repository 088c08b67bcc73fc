import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.model.profiles.columns import columns_of
from kb.model.profiles.model import Model, load_model
from kb.model.profiles.sources import ModelSources

JAR = """
@prefix : <https://example.org/jar#> .
@prefix dz: <https://w3id.org/dianzang/ns#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .

:Profile a sh:NodeShape, dz:Profile ; dz:profileName "jar" ; sh:targetClass :Jar ; dz:keyFields ( :number ) ;
    sh:property :number, :state, :access, :title, :shape, :place, :length, :keeper, :source, :note .
:number sh:path :n ; sh:name "登錄號"@zh-hant, "Accession number"@en ; sh:maxCount 1 ; sh:group :basics .
:state sh:path dz:state ; sh:name "狀態"@zh-hant, "State"@en .
:access sh:path dz:access ; sh:name "使用限制"@zh-hant, "Access"@en .
:title sh:path :t ; sh:name "標題-名稱"@zh-hant, "Title"@en .
:shape sh:path :s ; sh:name "型制/特徵"@zh-hant, "Form / features"@en .
:place sh:path :p ; sh:name "地點(古)"@zh-hant, "Place (old)"@en .
:length sh:path :l ; sh:name "長"@zh-hant, "Length"@en .
:note sh:path :o ; sh:name "備註"@zh-hant, "Note"@en .
:keeper sh:path :k ; sh:name "現藏單位"@zh-hant, "Keeper"@en ; sh:group :holding .
:basics rdfs:label "基本資料"@zh-hant, "Basics"@en .
:holding rdfs:label "典藏資料"@zh-hant, "Holding"@en ; dz:heading true ; dz:alsoNamed "館藏" .
:source sh:path :r ; sh:name "參考資料"@zh-hant, "Reference"@en ; dz:fields :Source .
:Source sh:targetClass :S ; sh:property :sourceAccess, :author, :reviewer, :year .
:sourceAccess sh:path dz:access ; sh:name "使用限制"@zh-hant, "Access"@en .
:year sh:path :y ; sh:name "年"@zh-hant, "Year"@en ; dz:alsoNamed "出版年" .
:author sh:path :a ; sh:name "作者"@zh-hant, "Author"@en ; dz:fields :Person .
:reviewer sh:path :v ; sh:name "審者"@zh-hant, "Reviewer"@en ; dz:fields :Person .
:Person sh:targetClass :P ; sh:property :name .
:name sh:path :m ; sh:name "姓名"@zh-hant, "Name"@en .
"""


@pytest.fixture(scope="module")
def jar(tmp_path_factory):
    path = tmp_path_factory.mktemp("profiles") / "jar.ttl"
    path.write_text(JAR, encoding="utf-8")
    return Model(ModelSources.read([path])).profile("jar")


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("登錄號", "登錄號"),
        (" 登录号　", "登錄號"),
        ("ACCESSION  number", "登錄號"),
        ("accession_number", "登錄號"),
        ("基本資料-登錄號", "登錄號"),
        ("登錄\n號", "登錄號"),
        ("標題—名稱", "標題-名稱"),
        ("型制／特徵", "型制/特徵"),
        ("地點（古）", "地點(古)"),
        ("典藏資料－現藏單位", "典藏資料-現藏單位"),
        ("館藏-現藏單位", "典藏資料-現藏單位"),
        ("Keeper", "典藏資料-現藏單位"),
        ("使用限制", "使用限制"),
        ("參考資料-使用限制", "參考資料-使用限制"),
        ("作者-姓名", "參考資料-作者-姓名"),
        ("出版年", "參考資料-年"),
        ("參考資料[2]-出版年", "參考資料[2]-年"),
        ("Reference［2］-作者[3]-Name", "參考資料[2]-作者[3]-姓名"),
        ("備註[2]", "備註[2]"),
        ("登錄號 (Accession number)", "登錄號"),
        ("登錄號*\nAccession number", "登錄號"),
        ("登錄號 Accession number ◎", "登錄號"),
        ("地點(古) (Place (old))*", "地點(古)"),
        ("地點(古)\nPlace (old)", "地點(古)"),
        ("參考資料[2]-年 (Reference-Year)", "參考資料[2]-年"),
    ],
)
def test_a_header_finds_its_column(jar, header, column):
    assert columns_of(jar).find(header).name.zh == column


@pytest.mark.parametrize(
    "header",
    ["", "名稱", "長 (inches)", "長 (Note)", "備註[0]", "典藏資料", "參考資料-姓名", "備註[2] (Note[3])"],
)
def test_what_names_no_field_finds_nothing(jar, header):
    assert columns_of(jar).candidates(header) == ()


def test_an_ambiguous_tail_lists_its_candidates(jar):
    columns = columns_of(jar)
    assert columns.find("姓名") is None
    assert {c.name.zh for c in columns.candidates("姓名")} == {"參考資料-作者-姓名", "參考資料-審者-姓名"}


def test_positions_run_beside_the_fields(jar):
    assert columns_of(jar).find("作者[2]-姓名").positions == (None, 2, None)


def test_names_are_looked_up_inside_a_group(jar):
    inside = columns_of(columns_of(jar).find("參考資料").field)
    assert [field.name.zh for field in inside.find("使用限制").fields] == ["使用限制"]
    assert inside.find("登錄號") is None


def test_the_nearest_name_is_offered(jar):
    assert columns_of(jar).nearest("現存單位").name.zh == "典藏資料-現藏單位"
    assert columns_of(jar).nearest("Acession Number").name.zh == "登錄號"
    assert columns_of(jar).nearest("ЖЖЖ") is None


@given(st.text(alphabet="參考資料作者姓名-[]2()\n* Name", max_size=30))
def test_whatever_is_found_is_found_again_by_its_printed_name(jar, header):
    for column in columns_of(jar).candidates(header):
        assert columns_of(jar).find(column.name.both).fields == column.fields


def test_every_built_in_field_is_found_by_each_of_its_printed_names(jar):
    for profile in (jar, *load_model().profiles.values()):
        for chain in profile.walk():
            name = chain[-1].column
            for header in (name.zh, name.en, name.both, f"{name.zh}\n{name.en}"):
                found = columns_of(profile).find(header)
                assert found, (profile.name, header)
                assert found.fields == chain, (profile.name, header)
