import pymarc
import pytest

from loaders.exchange.record_builder import column_of, load_mapping


def marc(*lines, key="1"):
    record = pymarc.Record(force_utf8=True)
    record.add_field(pymarc.Field("001", data=key), pymarc.Field("008", data=" " * 35 + "chi d"))
    for line in lines:
        head, *subfields = line.split("$")
        parts = [pymarc.Subfield(text[0], text[1:]) for text in subfields]
        record.add_field(pymarc.Field(head[:3], pymarc.Indicators(*head[3:].ljust(2)), parts))
    return record


BOOK = marc(
    "100$6880-01$aLan, Mao,$d1397-1476,$eauthor.",
    "245$6880-02$aDian nan ben cao /",
    "250$a2nd ed.",
    "250$aReprint.",
    "264 1$a[Kunming] :$b[publisher not identified],$c[1887]",
    "541$hNT500",
    "650$aHerbs$zChina.",
    "700$aLi, C.",
    "880$6100-01/x$a蘭 茂,$d1397-1476,$eauthor.",
    "880$6245-02/x$a滇南本草 /",
    "880$6520-00$a藥書。",
    "999$alocal",
)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.mrc", BOOK.as_marc()),
        ("a.dat", BOOK.as_marc()[:9] + b" " + BOOK.as_marc()[10:]),
        ("a.xml", pymarc.record_to_xml(BOOK, namespace=True)),
        ("a.xml", b"<bib><title>x</title>" + pymarc.record_to_xml(BOOK) + b"</bib>"),
    ],
    ids=["iso2709", "unmarked-utf8", "marcxml", "wrapped"],
)
def test_the_original_script_is_preferred(read_file, name, data):
    found = read_file(data, name)
    [book] = found.records
    assert found.rows[0].profile.name == "rare-book"
    assert (book["題名"], book["拼音題名"], book["簡述"]) == (["滇南本草"], ["Dian nan ben cao"], ["藥書。"])
    assert book["撰述者"] == [{"姓名": ["蘭茂"], "朝代": ["1397-1476"], "著作方式": ["author"]}]
    assert book["其他貢獻者"][0]["姓名"] == ["Li, C."]
    assert (book["出版地"], book["西曆"], book.get("出版者")) == (["Kunming"], ["1887"], None)
    assert (book["版本"], book["附註"]) == (["2nd ed."], ["版本：Reprint"])
    assert (book["主題"], book["語文代碼"]) == (["Herbs -- China"], ["chi"])
    assert [finding.message.en.rpartition(": ")[2] for finding in found.findings if not finding.field] == [
        "999."
    ]


def test_defaults_that_stand_in_for_what_marc_lacks_are_reported(read_file):
    found = read_file(b"".join(marc("245$aTitle", key=key).as_marc() for key in "12"), "a.mrc")
    assumed = {finding.field.zh.rpartition("-")[2]: finding for finding in found.findings}
    assert {"專題", "排架號", "瀏覽限制"} <= assumed.keys()
    assert not assumed["瀏覽限制"].is_violation
    assert "(2 of the records)" in assumed["瀏覽限制"].message.en


def in_bytes(title):
    data = marc("245$a" + "x" * len(title)).as_marc()
    return (data[:9] + b" " + data[10:]).replace(b"x" * len(title), title)


def test_marc8_is_converted(read_file):
    assert read_file(in_bytes(b"Caf\xe2e noir"), "a.mrc").values("題名") == [["Café noir"]]


def test_big5_is_not_taken_for_marc8(read_file):
    data = in_bytes("滇南本草".encode("big5"))
    assert "--encoding" in read_file(data, "a.mrc").rows[0].findings[0].message.en
    assert read_file(data, "a.mrc", encoding="big5").values("題名") == [["滇南本草"]]


def test_a_damaged_record_costs_only_itself(read_file):
    first, second, third = (marc("245$aTitle", key=key).as_marc() for key in "123")
    found = read_file(first + second[:30] + b"\x1d\r\n" + third, "a.mrc")
    assert [record.get("登錄號") for record in found.records] == [["1"], None, ["3"]]
    assert [finding.row for finding in found.findings if finding.is_violation] == [2]


def test_every_column_of_the_mapping_exists_and_private_notes_go_to_staff_only(jar_model):
    mapping = load_mapping("marc")
    profile = jar_model.profile(mapping["profile"])
    for rule in mapping["rules"]:
        above = f"{rule['group']}-" if "group" in rule else ""
        fields = [column_of(profile, above + name).field for name in (*rule["to"], *rule.get("else", ()))]
        assert all(field.staff_only for field in fields) == ("541" in rule["tags"])
