import json

import pytest

import loaders
from kb.core.errors import InputError

JAR = {
    "罐號": ["007"],
    "釉色": ["青", "白"],
    "保管人": ["和才"],
    "修復": [{"修復者": ["甲"]}, {"工作": ["洗"]}],
}
RECORD = {
    "罐號": "007",
    "Glaze": "青、白",
    "保管": {"保管人": "和才"},
    "修復": [{"修復者": "甲"}, {"工作": "洗"}],
}
FIELDS = """<field name="罐號">007</field><field name="釉色">青</field><field name="Glaze">白</field>
<field name="保管-保管人">和才</field>
<field name="修復"><field name="修復者">甲</field></field>
<field name="修復"><field name="工作">洗</field></field>"""
ELEMENTS = """<釉色>青、白</釉色><保管><保管人>和才</保管人></保管>
<修復><修復者>甲</修復者></修復><修復><工作>洗</工作></修復>"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", json.dumps([RECORD])),
        ("a.json", json.dumps(RECORD)),
        ("a.json", json.dumps({"jar": [RECORD], "person": []})),
        ("a.json", json.dumps({"total": 1, "data": [RECORD]})),
        ("a.txt", json.dumps([RECORD])),
        ("a.jsonl", f"\n{json.dumps(RECORD)}\n\n{{}}\n"),
        ("a.xml", f'<records profile="jar"><record>{FIELDS}</record></records>'),
        ("a.xml", f'<all><records profile="jar"><record>{FIELDS}</record></records></all>'),
        ("a.xml", f'<jars><jar 罐號="007">{ELEMENTS}</jar></jars>'),
        ("a.xml", f"<jar><罐號>007</罐號>{ELEMENTS}</jar>"),
    ],
)
def test_json_and_xml_nest_the_same_names(read_file, name, text):
    found = read_file(text, name)
    assert found.records == [JAR]
    assert not found.findings


def test_xml_is_read_in_its_declared_encoding(read_file):
    text = f'<?xml version="1.0" encoding="Big5"?><records><record>{FIELDS}</record></records>'
    assert read_file(text.encode("cp950"), "a.xml").records == [JAR]


def test_a_lists_items_and_a_fields_text_are_not_split(read_file):
    assert read_file('[{"罐號": "1", "釉色": ["青、白"]}]', "a.json").values("釉色") == [["青、白"]]
    xml = '<record><field name="釉色">青、白</field></record>'
    assert read_file(xml, "a.xml").values("釉色") == [["青、白"]]


def test_numbers_stay_as_written(read_file):
    found = read_file('{"罐號": 12345678901234567890, "罐名": 17.50, "故事": NaN}', "a.json")
    assert found.records == [{"罐號": ["12345678901234567890"], "罐名": ["17.50"], "故事": []}]


@pytest.mark.parametrize(
    ("value", "complete"), [([], True), (None, True), ([{}], True), ({"工作": "洗"}, False)]
)
def test_a_list_replaces_a_groups_entries_and_an_object_amends_the_first(jar_model, value, complete):
    [entries] = loaders.row_from(jar_model.profile("jar"), {"修復": value}).cells.values()
    assert entries.complete is complete


@pytest.mark.parametrize(
    "record", [{"罐明": "x"}, {"釉色": ["a", ["b"]]}, {"罐名": {"a": "b"}}, {"罐名": "\ud800"}]
)
def test_what_fits_no_field_rejects_the_row(jar_model, record):
    [finding] = loaders.row_from(jar_model.profile("jar"), record).findings
    assert finding.is_violation
    json.dumps(finding.as_json(), ensure_ascii=False).encode()


def test_an_unknown_name_is_reported_once_for_the_file(read_file):
    records = [{"罐號": "1", "罐名": "a"}, *({"罐號": n, "修復": [{"工做": "x"}]} for n in "23")]
    [finding] = read_file(json.dumps(records), "a.json").findings
    assert (finding.row, finding.value) == (2, "工做")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.json", '[{"罐號": "1",\n}]', "line 2"),
        ("a.json", '{"罐號": "1", "罐號": "2"}', "twice"),
        ("a.json", "[1]", "record 1 is not an object"),
        ("a.json", '{"jar": [{}], "jars": [{"罐號": "1"}]}', "Did you mean 'jar'"),
        ("a.json", "[" * 70 + "]" * 70, "64 levels"),
        ("a.json", "[" * 100_000, "64 levels"),
        ("a.xml", "<a>" * 70 + "</a>" * 70, "64 levels"),
        ("a.xml", "<a>" * 10_000, "64 levels"),
        ("a.xml", "<records>\n<record></records>", "line 2"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "entities"),
        ("a.xls", "<html><table><tr><td>罐號</td></tr></table></html>", "save it as xlsx"),
    ],
    ids=range(11),
)
def test_a_broken_file_is_refused_with_its_cause(read_file, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read_file(text, name)


def test_an_outside_dtd_is_not_read(read_file, tmp_path):
    (dtd := tmp_path / "a.dtd").write_text('<!ENTITY e "secret">')
    xml = f'<!DOCTYPE record SYSTEM "{dtd.as_uri()}"><record><罐號>1</罐號><罐名>a&e;</罐名></record>'
    assert read_file(xml, "a.xml").values("罐名") == [["a&e;"]]
