from kb.core.terms import DZ
from kb.model.records.labels import chain_of
from kb.model.records.record import Ref
from tests.support import book, image, labels, load, store


def collectors(catalogue, key="A"):
    return catalogue.ledger.record(Ref("manuscript", key)).root.all(DZ.collector)


def person(key, name):
    return "person", {"識別碼": key, "姓名": name}


def test_names_become_persons_and_organizations_with_their_roles(catalogue):
    store(catalogue, book("A", 採集者="(明)蘭茂撰、王安股份有限公司、佚名"), book("B", 採集者="蘭茂"))
    first, second, nobody = collectors(catalogue)
    assert (first.ref.profile, first.get(DZ.role), first.get(DZ.dynasty)) == ("person", "撰", "明")
    assert second.ref.profile == "organization"
    assert (nobody.ref, nobody.value) == (None, "佚名")
    assert collectors(catalogue, "B")[0].ref == first.ref


def test_a_renamed_person_keeps_the_id_and_answers_to_the_old_name(catalogue):
    store(catalogue, book("A", 採集者="和才"))
    [before] = collectors(catalogue)
    store(catalogue, person(before.ref.key, "和財"))
    assert store(catalogue, book("A", 採集者="和才"), ("person", {"姓名": "和才"})).stored == 0
    assert labels(catalogue.view(), "person") == ["和財"]


def test_namesakes_are_never_guessed(catalogue):
    report = store(catalogue, person("1", "和才"), person("2", "和才"), book("A", 採集者="和才"))
    [warning] = report.findings
    assert "和才 {1}" in warning.message.en
    assert collectors(catalogue)[0].ref.key not in ("1", "2")


def test_a_record_goes_on_meaning_the_namesake_that_it_was_given(catalogue):
    store(catalogue, person("1", "和才"), person("2", "和才"), book("A", 採集者="和才 {2}"))
    report = store(catalogue, book("A", 採集者="和才"))
    assert (report.unchanged, report.findings) == (1, ())


def test_a_key_beside_another_name_is_questioned(catalogue):
    [warning] = store(catalogue, person("1", "和才"), book("A", 採集者="和士成 {1}")).findings
    assert "not called 和士成" in warning.message.en


def test_an_unknown_key_alone_is_a_violation(catalogue):
    assert load(catalogue, book("A", 採集者="{404}")).rejected == 1


def test_places_are_told_apart_by_their_parents(catalogue):
    chains = "中國雲南省東山鄉", "雲南省東山鄉", "貴州省東山鄉"
    store(catalogue, *(book(str(number), 採集地點=chain) for number, chain in enumerate(chains)))
    view = catalogue.view()
    found = {chain_of(ref, view.model, view.record) for ref in view.refs("place")}
    assert found == {("雲南省",), ("雲南省", "東山鄉"), ("貴州省",), ("貴州省", "東山鄉")}


def test_a_place_row_and_a_chain_meet_in_any_order(catalogue):
    county = "place", {"識別碼": "wuding", "地名": "武定縣", "上層地點": "雲南省"}
    store(
        catalogue,
        book("A", 採集地點="雲南省武定縣"),
        county,
        ("place", {"識別碼": "yunnan", "地名": "雲南省"}),
    )
    assert [ref.key for ref in catalogue.view().refs("place")] == ["wuding", "yunnan"]


def rare_book(numbers):
    cells = {"題名": "文集", "類型": "善本", "專題": "明人詩文集", "層級": "書籍", "排架號": "1"}
    return "rare-book", {"登錄號": numbers, **cells}


def owner_of(catalogue, name):
    return catalogue.ledger.record(Ref("image", name)).root.all(DZ.belongsTo)[0].ref


def test_any_volume_number_finds_its_book(catalogue):
    store(catalogue, image("a.tif", "12", 原件類別=""), rare_book("11, 12"))
    store(catalogue, image("b.tif", "12", 原件類別=""))
    assert owner_of(catalogue, "a.tif") == owner_of(catalogue, "b.tif") == Ref("rare-book", "11")


def test_a_key_that_two_collections_have_must_be_spelled_out(catalogue):
    store(catalogue, book("11"), rare_book("11"))
    report = load(catalogue, image("a.tif", "11"))
    assert any("{manuscript/11}" in finding.message.en for finding in report.findings)
    store(catalogue, image("a.tif", "{manuscript/11}"))
    assert owner_of(catalogue, "a.tif") == Ref("manuscript", "11")
