import shutil

import pytest
from lxml import etree
from rdflib import Graph, URIRef
from sickle import Sickle

from kb.catalogue import Catalogue
from kb.core.default_settings import use_source_defaults
from kb.ledger import clock
from kb.ledger.harvest_log import HarvestLog, HarvestRange
from kb.model.records.record import Ref
from kb.services.oai.responses import respond
from kb.views import draft
from tests.exchange import dc_verdict, found, schema_of
from tests.scans import add, scan
from tests.support import OPENED, book, store

pytestmark = pytest.mark.slow

ITEM = "oai:dianzang.localhost:manuscript/"
NAMED = {"文書詮釋資料-詮釋者": "和力民", "文書詮釋資料-使用限制": "開放"}
RESTRICTED = {"使用限制": "限制"}


def work(key):
    said = {"題名": key, "主題": "試", "格式": "紙", "典藏單位": "某博物館"}
    return "work", {"識別碼": key, **said, **OPENED}


@pytest.fixture(scope="module")
def schema(shared):
    standards = shared / "standards"
    return schema_of(standards / "oai-pmh/oai-pmh-dc.xsd", standards / "cdwa/CDWALite-xsd-public-v1-1.xsd")


@pytest.fixture(scope="module")
def eight(tmp_path_factory):
    """Five open books, three other works, and a book that was never public. Pages hold two."""
    catalogue = Catalogue(tmp_path_factory.mktemp("eight"))
    (catalogue.path / "settings.toml").write_text("oai_page_size = 2")
    use_source_defaults(catalogue.path)
    store(catalogue, book("A", **NAMED), work("W1"), book("B"), book("Never", **RESTRICTED))
    store(catalogue, book("C"), work("W2"), work("W3"))
    store(catalogue, book("D"), book("MS 12/甲#3"))
    return catalogue


@pytest.fixture
def catalogue(eight, copy_of):
    return copy_of(eight)


@pytest.fixture
def ask(schema):
    """Every answer must pass the schemas."""

    def answer(catalogue, verb, **arguments):
        pairs = [("verb", verb), *((name.rstrip("_"), value) for name, value in arguments.items())]
        root = etree.fromstring(respond(catalogue, pairs))
        schema.assertValid(root)
        return root

    return answer


@pytest.fixture
def harvest(ask):
    """The keys of a whole list. That of a deleted record starts with a minus."""

    def keys(catalogue, meanwhile=None, **arguments):
        arguments, listed = {"metadataPrefix": "oai_dc", **arguments}, []
        while arguments:
            root = ask(catalogue, "ListRecords", **arguments)
            listed += (
                "-" * ("status" in header.attrib) + header[0].text.partition("/")[2]
                for header in found(root, "//o:header")
            )
            tokens = found(root, "//o:resumptionToken/text()")
            arguments = {"resumptionToken": tokens[0]} if tokens else None
            if meanwhile:
                meanwhile()
                meanwhile = None
        return listed

    return keys


@pytest.fixture
def later(monkeypatch):
    """What is published from now on is dated 15:00 on a day to come."""
    monkeypatch.setattr(clock, "now", lambda: "2090-05-06T15:00:00Z")
    return {"from_": "2090-05-06", "until": "2090-05-06"}


ODD = "MS%2012%2F%E7%94%B2%233"


def test_a_set_of_five_in_pages_of_two(eight, harvest):
    assert harvest(eight, set="manuscript") == ["A", "B", "C", "D", ODD]
    assert len(harvest(eight)) == 8


def test_the_last_page_ends_the_list(eight, ask):
    [token] = found(ask(eight, "ListIdentifiers", metadataPrefix="oai_dc", set="work"), "//o:resumptionToken")
    [end] = found(ask(eight, "ListIdentifiers", resumptionToken=token.text), "//o:resumptionToken")
    assert dict(token.attrib) == {"completeListSize": "3", "cursor": "0"}
    assert (end.text, dict(end.attrib)) == (None, {"completeListSize": "3", "cursor": "2"})


def test_no_record_is_lost_while_others_change(catalogue, harvest):
    def change():
        store(catalogue, book("A", **RESTRICTED), book("C", 館藏題名="新"), book("0"))

    assert harvest(catalogue, change, set="manuscript") == ["A", "B", "D", ODD, "0", "-A", "C"]


def test_a_deletion_outlives_the_views_and_ends_with_a_new_opening(catalogue, ask, harvest):
    store(catalogue, book("A", **RESTRICTED))
    before = found(ask(catalogue, "GetRecord", identifier=ITEM + "A", metadataPrefix="oai_dc"), "//o:record")
    shutil.rmtree(catalogue.path / "views")
    reopened = Catalogue(catalogue.path)
    after = found(ask(reopened, "GetRecord", identifier=ITEM + "A", metadataPrefix="oai_dc"), "//o:record")
    assert etree.tostring(before[0]) == etree.tostring(after[0])
    assert [child.get("status") for child in after[0]] == ["deleted"]
    assert found(ask(reopened, "ListMetadataFormats", identifier=ITEM + "A"), "//@code") == [
        "noMetadataFormats"
    ]
    store(reopened, book("A"))
    assert harvest(reopened, set="manuscript")[-1] == "A"


def test_what_was_never_public_is_like_what_never_existed(catalogue, ask, harvest, later):
    store(catalogue, book("Never", 館藏題名="改", **RESTRICTED), book("A", 價格="900"))
    never, nothing = (
        etree.tostring(ask(catalogue, "GetRecord", identifier=ITEM + key, metadataPrefix="oai_dc")[2])
        for key in ("Never", "Nothing")
    )
    assert never == nothing
    assert b"idDoesNotExist" in never
    assert harvest(catalogue, **later) == []


def test_both_ends_of_a_period_count(catalogue, harvest, later):
    store(catalogue, book("B", 館藏題名="改"))
    assert harvest(catalogue, **later) == ["B"]
    assert harvest(catalogue, from_="2090-05-06T15:00:00Z", until="2090-05-06T15:00:00Z") == ["B"]
    assert harvest(catalogue, from_="2090-05-06T15:00:01Z") == []
    assert harvest(catalogue, until="2090-05-06T14:59:59Z", set="manuscript") == ["A", "C", "D", ODD]


def test_a_rebuild_moves_no_datestamp(catalogue, harvest, later):
    catalogue.rebuild()
    assert harvest(catalogue, **later) == []


def test_renaming_a_person_dates_the_records_that_name_them(catalogue, ask, harvest, later):
    [person] = catalogue.view().refs("person")
    key = catalogue.model.profile("person").key_fields[0].column.zh
    store(catalogue, ("person", {key: person.key, "姓名": "和立民"}))
    assert harvest(catalogue, **later) == ["A"]
    record = ask(catalogue, "GetRecord", identifier=ITEM + "A", metadataPrefix="oai_dc")
    assert found(record, "//dc:description/text()") == ["詮釋者：和立民"]


def test_a_second_image_dates_its_work(catalogue, harvest, tmp_path, request):
    add(catalogue, scan(tmp_path / "B" / "1.tif"))
    later = request.getfixturevalue("later")
    add(catalogue, scan(tmp_path / "B" / "2.tif"))
    assert harvest(catalogue, metadataPrefix="cdwalite", **later) == ["B"]


def test_a_new_crosswalk_dates_its_collection(catalogue, harvest, later):
    (catalogue.path / "profiles").mkdir()
    (catalogue.path / "profiles" / "ours.ttl").write_text("""
        @prefix dz: <https://w3id.org/dianzang/ns#> .
        <https://w3id.org/dianzang/shapes/work#Profile> dz:crosswalk
            [ dz:format "edm" ; dz:lines ( [ dz:element "provider" ; dz:pieces ( "An aggregator" ) ] ) ] .""")
    assert harvest(catalogue, **later) == ["W1", "W2", "W3"]


def test_a_work_that_loses_its_title_is_deleted_from_dublin_core_alone(catalogue, ask, harvest, later):
    store(catalogue, book("B", 館藏題名=""), book("Untitled", 館藏題名=""))
    assert harvest(catalogue, **later) == ["-B"]
    assert harvest(catalogue, metadataPrefix="cdwalite", **later) == ["B", "Untitled"]
    refusal = ask(catalogue, "GetRecord", identifier=ITEM + "Untitled", metadataPrefix="oai_dc")
    assert found(refusal, "//@code") == ["cannotDisseminateFormat"]
    formats = ask(catalogue, "ListMetadataFormats", identifier=ITEM + "Untitled")
    assert found(formats, "//o:metadataPrefix/text()") == ["cdwalite"]


def response_date(ask, catalogue):
    [date] = found(ask(Catalogue(catalogue.path), "Identify"), "//o:responseDate/text()")
    return date


def test_the_response_date_waits_for_a_change_that_is_not_yet_shown(catalogue, ask, harvest, monkeypatch):
    dates, log = [], draft.log_publications

    def harvest_meanwhile(*arguments):
        monkeypatch.setattr(clock, "now", lambda: "2090-01-01T00:00:00Z")
        dates.append(response_date(ask, catalogue))
        log(*arguments)

    monkeypatch.setattr(draft, "log_publications", harvest_meanwhile)
    store(catalogue, book("E"))
    assert "E" in harvest(catalogue, from_=dates[0])


def test_a_clock_set_back_hides_no_change_from_a_harvester(catalogue, ask, harvest, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: "2090-05-06T15:00:00Z")
    given_out = response_date(ask, catalogue)
    monkeypatch.setattr(clock, "now", lambda: "2090-05-06T14:00:00Z")
    store(catalogue, book("A", 館藏題名="改"), book("B", **RESTRICTED))
    assert len(harvest(catalogue, from_=given_out)) == 2
    assert response_date(ask, catalogue) == given_out


@pytest.mark.parametrize("profile", [None, "work"])
def test_a_page_takes_as_many_steps_wherever_it_is(catalogue, profile):
    connection, log = catalogue.ledger.connection, HarvestLog(catalogue.ledger)
    connection.execute("BEGIN")
    for number in range(4000):
        ref = Ref("deed" if number % 20 else "work", str(number))
        log.add([(ref, "oai_dc", False), (ref, "edm", False)], "2090-01-01T00:00:00Z")

    def steps(after):
        taken = []
        connection.set_progress_handler(lambda: taken.append(1), 1)
        assert len(log.page(HarvestRange("oai_dc", profile, after, "2091-01-01T00:00:00Z"), 5)) == 5
        assert log.last_before("2091") > 8000
        return len(taken)

    assert max(steps(0), steps(7500)) < 300


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=Steal", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%00%FF=%3C", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=", "badArgument"),
        ("verb=ListRecords&metadataPrefix=a+b", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2026-02-30", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2026-02-03T10:00:00", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2026-02-03&until=2027-01-01T00:00:00Z", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2027-01-01&until=2026-01-01", "badArgument"),
        ("verb=ListRecords&resumptionToken=%22%0B%3C", "badResumptionToken"),
        ("verb=ListRecords&resumptionToken=marc///1/1/1", "badResumptionToken"),
        ("verb=ListRecords&resumptionToken=edm///99999999999999999999/1/1", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=marc&identifier={ITEM}A", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=manuscript/A", "idDoesNotExist"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid%22id%25%5B", "idDoesNotExist"),
        (f"verb=ListMetadataFormats&identifier={ITEM}Never", "idDoesNotExist"),
        ("verb=ListIdentifiers&metadataPrefix=oai_dc&until=1990-01-01", "noRecordsMatch"),
        ("verb=ListIdentifiers&metadataPrefix=oai_dc&set=person", "noRecordsMatch"),
    ],
)
def test_errors(eight, client_of, schema, query, code):
    client = client_of(eight)
    for response in (client.get(f"/oai?{query}"), client.post("/oai", content=query)):
        assert (response.status_code, response.headers["content-type"]) == (200, "text/xml; charset=utf-8")
        schema.assertValid(root := etree.fromstring(response.content))
        assert found(root, "//@code") == [code]
        assert bool(found(root, "o:request/@*")) == (code not in ("badVerb", "badArgument"))


def test_with_nothing_public_there_are_no_sets(tmp_path, ask):
    store(catalogue := Catalogue(tmp_path), book("A", **RESTRICTED))
    assert found(ask(catalogue, "ListSets"), "//@code") == ["noSetHierarchy"]
    assert found(ask(catalogue, "Identify"), "//o:deletedRecord/text()") == ["persistent"]


def test_a_long_form_is_refused(eight, client_of):
    assert client_of(eight).post("/oai", data={"verb": "x" * 10_000}).status_code == 413


def test_identify_follows_the_settings(catalogue, ask):
    (catalogue.path / "settings.toml").write_text(
        'base_url = "https://example.org/kb/"\nsite_name = "甲 & 乙"\nadmin_email = "data@example.org"',
        "utf-8",
    )
    use_source_defaults(catalogue.path)
    root = ask(catalogue, "Identify")
    assert found(root, "o:Identify/*/text()")[:4] == [
        "甲 & 乙",
        "https://example.org/kb/oai",
        "2.0",
        "data@example.org",
    ]
    record = ask(
        catalogue, "GetRecord", identifier=f"oai:example.org:manuscript/{ODD}", metadataPrefix="oai_dc"
    )
    assert found(record, "//dc:identifier/text()") == [
        "MS 12/甲#3",
        f"https://example.org/kb/manuscript/{ODD}",
    ]


def test_dublin_core_is_as_the_sources_print_it(clean, client_of, shared, tmp_path):
    path = tmp_path / "oai.xml"
    path.write_bytes(client_of(clean).get("/oai?verb=ListRecords&metadataPrefix=oai_dc").content)
    assert dc_verdict(shared, path) == "8 of 8 records match"


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_every_set_in_every_format(examples, served, monkeypatch, method):
    monkeypatch.setenv("DIANZANG_OAI_PAGE_SIZE", "1")
    monkeypatch.setenv("no_proxy", "localhost")
    catalogue = served(examples)
    sickle, view = Sickle(f"{catalogue.base_url}oai", method), catalogue.view()
    sets = [each.setSpec for each in sickle.ListSets()]
    assert sorted(sets) == ["artefact", "deed", "manuscript", "photograph", "rare-book"]
    for name in sets:
        keys = {
            prefix: [
                Ref.from_path(r.header.identifier.split(":")[2])
                for r in sickle.ListRecords(metadataPrefix=prefix, set=name)
            ]
            for prefix in (each.metadataPrefix for each in sickle.ListMetadataFormats())
        }
        titled = [ref for ref in view.refs(name) if ref.key != "MS-052"]
        assert keys == {"oai_dc": titled, "edm": titled, "cdwalite": view.refs(name)}
    [rdf] = found(sickle.GetRecord(identifier=f"{ITEM}MS-102", metadataPrefix="edm").xml, "o:metadata/*")
    graph = Graph().parse(data=etree.tostring(rdf), format="xml")
    assert (URIRef(f"{catalogue.base_url}id/manuscript/MS-102"), None, None) in graph
