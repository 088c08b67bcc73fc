import pytest

from kb.core.errors import InputError

DC = """<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns="http://purl.org/dc/elements/1.1/">
<identifier>https://museum.example/1</identifier><identifier>A1</identifier><identifier>B2</identifier>
<title>地契</title><title>Deed</title><title>地契</title>
<creator>Li, Lin-tsan</creator><creator>和才</creator>
<subject>契約、土地</subject><shelf>3</shelf></o:dc>"""


def response(body):
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">{body}</OAI-PMH>'


def test_oai_dc_becomes_a_work(read_file):
    found = read_file(f"<records>{DC}</records>", "a.xml")
    assert found.rows[0].profile.name == "work"
    assert found.records == [
        {
            "識別碼": ["A1"],
            "其他識別碼": ["B2"],
            "網址": ["https://museum.example/1"],
            "題名": ["地契"],
            "其他題名": ["Deed"],
            "主題": ["契約、土地"],
            "創作資訊": [{"創作者": ["Li, Lin-tsan"]}, {"創作者": ["和才"]}],
        }
    ]
    assert [finding.message.en.rpartition(": ")[2] for finding in found.findings] == ["shelf."]


def test_a_response_gives_the_key_and_reports_deletions_and_further_pages(read_file):
    body = f"""<ListRecords><record><header><identifier>oai:x:1</identifier></header>
    <metadata>{DC.replace("<shelf>3</shelf>", "")}</metadata></record>
    <record><header status="deleted"><identifier>oai:x:2</identifier></header></record>
    <resumptionToken>next</resumptionToken></ListRecords>"""
    found = read_file(response(body), "a.xml")
    assert found.values("識別碼") == [["oai:x:1"]]
    assert found.values("其他識別碼") == [["A1", "B2"]]
    deleted, more = found.findings
    assert (deleted.row, deleted.value) == (2, "oai:x:2")
    assert "resumption token" in more.message.en


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<error code="badVerb">No.</error>', "badVerb"),
        ("<GetRecord><record><header/><metadata><mods/></metadata></record></GetRecord>", "neither oai_dc"),
    ],
)
def test_a_response_with_no_dublin_core_is_refused(read_file, body, cause):
    with pytest.raises(InputError, match=cause):
        read_file(response(body), "a.xml")


def test_dacatalog_has_a_value_a_line(read_file):
    xml = """<?xml version="1.0" encoding="Big5"?><DACatalog><AdminDesc><Project Creator="x"/>
    <Catalog><Record>檔案:地契</Record></Catalog><DigiArchiveID>A1</DigiArchiveID>
    <Hyperlink>https://museum.example/1</Hyperlink><ICON>https://museum.example/1.jpg</ICON></AdminDesc>
    <MetaDesc><Title>許功蓋</Title><Subject>契約\n土地</Subject><Identifier>A1</Identifier></MetaDesc></DACatalog>"""
    found = read_file(xml.encode("cp950"), "a.xml")
    assert found.records == [
        {
            "識別碼": ["A1"],
            "分類": ["檔案:地契"],
            "網址": ["https://museum.example/1"],
            "影像網址": ["https://museum.example/1.jpg"],
            "題名": ["許功蓋"],
            "主題": ["契約", "土地"],
        }
    ]
    assert not found.findings
