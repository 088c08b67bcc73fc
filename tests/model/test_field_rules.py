"""What each field's own shape enforces: required, single-valued, a closed code table, a number."""

import pytest

from kb.core.terms import DZ
from kb.model.profiles.fields import Kind
from kb.model.profiles.model import load_model
from tests.support import findings_of

BOOK = ("manuscript", {"文書登錄號": "T-0"})
LEAST = {
    "manuscript": {"文書登錄號": "T-1"},
    "translation": {"文書登錄號": "T-0", "原件類別": "內文"},
    "image": {"文書登錄號": "T-0", "影像檔名": "a.tif"},
    "person": {"姓名": "和力民"},
    "organization": {"機構名稱": "史語所"},
    "place": {"地名": "武定縣"},
}
TWO_VALUES = {
    Kind.INTEGER: ["1", "2"],
    Kind.DECIMAL: ["1.5", "2.5"],
    Kind.NAME: ["馬學良", "芮逸夫"],
    Kind.PLACE: ["雲南省", "四川省"],
    Kind.DATE: ["1933", "1934"],
    Kind.SIZE: ["9x28", "10x28"],
    Kind.POINT: ["25.5, 102.4", "26.5, 102.4"],
    Kind.LINK: ["T-0", "T-9"],
    Kind.TEXT: ["甲", "乙"],
}


def samples(field):
    return [code.label.zh for code in field.codes.codes[:2]] if field.codes else TWO_VALUES[field.kind]


def chains(wanted):
    """Typed fields, each after the groups that lead to it. An id is settled before the rules run."""
    return [
        pytest.param(name, chain, id=f"{name}:{chain[-1].column.en}")
        for name in LEAST
        for chain in load_model().profiles[name].walk()
        if chain[-1].is_typed and not chain[-1].fields and chain[-1].path != DZ.id and wanted(chain[-1])
    ]


def is_refused(profile, chain, cell):
    *groups, field = chain
    cells = {field.name.zh if groups else field.column.zh: cell}
    for group in reversed(groups):
        cells = {group.name.zh: [cells]}
    if condition := field.only_when:
        cells["原件類別"] = min(condition.values)
    findings = findings_of(BOOK, (profile, LEAST[profile] | cells))
    return any(finding.is_violation and finding.field == field.column for finding in findings)


@pytest.mark.parametrize(("profile", "chain"), chains(lambda field: field.required and not field.default))
def test_a_required_field_cannot_be_empty(profile, chain):
    assert not is_refused(profile, chain, LEAST[profile][chain[-1].column.zh])
    assert is_refused(profile, chain, "")


@pytest.mark.parametrize(
    ("profile", "chain"), chains(lambda field: not field.repeats and len(samples(field)) == 2)
)
def test_a_single_valued_field_refuses_a_second_value(profile, chain):
    values = samples(chain[-1])
    assert not is_refused(profile, chain, values[:1])
    assert is_refused(profile, chain, values)


@pytest.mark.parametrize(("profile", "chain"), chains(lambda field: field.codes and field.closed))
def test_a_closed_table_refuses_other_words(profile, chain):
    assert not is_refused(profile, chain, samples(chain[-1])[0])
    assert is_refused(profile, chain, "著錄")


@pytest.mark.parametrize(
    ("profile", "chain"), chains(lambda field: field.kind in (Kind.INTEGER, Kind.DECIMAL))
)
def test_a_number_field_refuses_words_and_negatives(profile, chain):
    assert not is_refused(profile, chain, "46")
    assert is_refused(profile, chain, "很多")
    assert is_refused(profile, chain, "-1")


@pytest.mark.parametrize(
    ("profile", "name", "code", "refused"),
    [
        ("image", "狀態", "三校", False),
        ("manuscript", "狀態", "三校", True),
        ("translation", "狀態", "三校", True),
        ("translation", "原件類別", "附件", True),
        ("manuscript", "所屬當代族群", "排灣", True),
        ("manuscript", "尺寸-單位", "葉", True),
    ],
)
def test_a_field_takes_only_its_own_part_of_a_shared_table(model, profile, name, code, refused):
    field = next(field for field in model.profiles[profile].fields if field.column.zh == name)
    assert is_refused(profile, (field,), code) is refused
