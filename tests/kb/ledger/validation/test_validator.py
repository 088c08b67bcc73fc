import pytest

from kb.core.errors import ProfileError
from kb.ledger.validation import core_rules, validator
from tests.support import book, image, load, load_files, store

PREFIXES = """
@prefix dz: <https://w3id.org/dianzang/ns#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix : <https://example.org/> .
"""


def with_rule(catalogue, turtle):
    (catalogue.path / "profiles").mkdir(parents=True)
    (catalogue.path / "profiles" / "rule.ttl").write_text(PREFIXES + turtle, encoding="utf-8")


def test_both_engines_give_the_same_findings(catalogue, shared, monkeypatch):
    def findings():
        validator.rules_of.cache_clear()
        wrong = book("A", 保存現況="良、可", 頁數_數值="many", 文字="火星文"), image("a.tif", "none")
        printed = load_files(catalogue, shared / "records/as-printed", dry_run=True)
        return {*printed.findings, *load(catalogue, *wrong, dry_run=True).findings}

    with monkeypatch.context() as patch:
        patch.setattr(validator, "core_engine", core_rules.pyshacl_engine)
        by_pyshacl = findings()
    assert findings() == by_pyshacl
    assert len(by_pyshacl) > 10


def test_rules_reach_across_chunks_and_loads(catalogue, monkeypatch):
    monkeypatch.setattr(validator, "CHUNK_SIZE", 1)
    store(catalogue, book("A"), image("1.tif", "A", 文書內文順序="1"), image("2.tif", "A", 文書內文順序="2"))
    assert load(catalogue, image("3.tif", "A", 文書內文順序="1")).has_violations
    assert catalogue.validate() == []


def test_a_rule_on_a_super_class_applies(catalogue):
    with_rule(catalogue, ":s sh:targetClass dz:Work ; sh:property [ sh:path dz:note ; sh:minCount 1 ] .")
    [finding] = load(catalogue, book("A")).findings
    assert (finding.field.zh, finding.message.en) == ("備註", "This field is required. Fill it in.")


def test_a_sparql_rule_needs_no_pattern_of_its_own_for_its_target(catalogue):
    select = "SELECT $this { FILTER NOT EXISTS { $this dz:note [] } }"
    with_rule(
        catalogue, f':s sh:targetClass dz:Work ; sh:sparql [ sh:message "Note!" ; sh:select "{select}" ] .'
    )
    assert [finding.key for finding in load(catalogue, book("A"), book("B", 備註="有")).findings] == ["A"]


def test_a_rule_that_cannot_run_is_the_profiles_fault(catalogue):
    with_rule(catalogue, ':s sh:targetClass dz:Work ; sh:sparql [ sh:select "SELECT $this {" ] .')
    with pytest.raises(ProfileError, match=r"example\.org/s"):
        load(catalogue, book("A"))


def test_a_finding_names_the_entry_of_its_group(catalogue):
    entries = [{"內容摘要": "一"}, {"詮釋日期": "2003-02-30"}]
    [finding] = load(catalogue, book("A", 文書詮釋資料=entries)).findings
    assert (finding.field.zh, finding.value) == ("文書詮釋資料[2]-詮釋日期", "2003-02-30")


def test_a_warning_stays_until_it_is_mended(catalogue):
    store(catalogue, book("A", 影像檔名="a.tif"))
    assert [finding.value for finding in catalogue.validate()] == ["a.tif"]
    store(catalogue, image("a.tif", "A"))
    assert catalogue.validate() == []
