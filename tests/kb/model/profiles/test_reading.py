import pytest

from kb.core.errors import ProfileError
from kb.core.phrases import Phrase
from kb.core.terms import CODE, DZ
from kb.model.profiles.fields import Condition, FieldKind, PathStep

pytestmark = pytest.mark.slow

OWN = "https://example.org/coins#"
FIELD = ':Profile sh:property :field . :field sh:path :mark ; sh:name "Mark" ; sh:order 2 ; '


@pytest.fixture
def field_with(model_with):
    return lambda turtle: model_with(f"{FIELD}{turtle} .").profiles["coin"].by_path[OWN + "mark"]


@pytest.mark.parametrize(
    ("turtle", "kind"),
    [
        ("", FieldKind.TEXT),
        ("sh:datatype xsd:integer", FieldKind.INTEGER),
        ("sh:datatype xsd:decimal", FieldKind.DECIMAL),
        ("sh:nodeKind sh:IRI", FieldKind.ADDRESS),
        ("sh:class dz:Script", FieldKind.CODE),
        ("sh:class dz:Image", FieldKind.LINK),
        ("sh:node common:Person", FieldKind.NAME),
        ("sh:node common:Place", FieldKind.PLACE),
        ("sh:node common:Date", FieldKind.DATE),
        ("sh:node common:Size", FieldKind.SIZE),
        ("sh:node common:Point", FieldKind.POINT),
    ],
)
def test_a_field_takes_its_kind_from_its_constraints(field_with, turtle, kind):
    assert field_with(turtle).kind is kind


def test_a_rule_that_warns_makes_a_code_table_open(field_with):
    assert field_with("sh:class dz:Script").closed
    field = field_with(
        ". :Profile sh:property [ sh:path :mark ; sh:class dz:Script ; sh:severity sh:Warning ]"
    )
    assert (field.kind, field.closed) == (FieldKind.CODE, False)


def test_sh_in_narrows_a_code_table(field_with):
    field = field_with("sh:class dz:Script ; sh:in ( code:script-yi code:script-dongba )")
    assert [code.label.zh for code in field.codes.codes] == ["東巴文", "彝文"]


def test_a_link_may_lead_to_any_profile_under_its_class(field_with):
    assert field_with("sh:node common:Agent").targets == ("person", "organization")
    assert {"manuscript", "coin"} <= set(field_with("sh:class dz:Work").targets)


def test_only_a_violation_makes_a_field_required(field_with):
    assert field_with("sh:minCount 1").required
    assert not field_with("sh:minCount 1 ; sh:severity sh:Warning").required


@pytest.mark.parametrize(("flag", "hidden"), [("true", True), ('"yes"', True), ("false", False)])
def test_any_staff_only_flag_but_false_hides_the_field(field_with, flag, hidden):
    assert field_with(f"dz:staffOnly {flag}").staff_only is hidden


def test_headings_and_groups_make_the_column_name_but_plain_sections_do_not(field_with):
    group = field_with("""
        sh:group :inner ; dz:fields :Entry .
        :inner rdfs:label "正面"@zh-hant, "Obverse"@en ; dz:heading true ; dz:parentGroup :outer .
        :outer rdfs:label "Description" .
        :Entry sh:targetClass :Legend ; sh:property [ sh:path :words ; sh:name "字"@zh-hant ]""")
    assert (group.kind, group.part_class) == (FieldKind.GROUP, OWN + "Legend")
    assert group.fields[0].column == Phrase(en="Obverse-Mark-字", zh="正面-Mark-字")


def test_a_derived_field_is_not_typed(field_with):
    field = field_with("sh:values [ sh:path ( [ sh:inversePath dz:belongsTo ] dz:caption ) ]")
    assert field.inferred_by == (PathStep(DZ.belongsTo, inverse=True), PathStep(DZ.caption))
    assert not field.is_typed


def test_conditions_hold_codes_or_lexical_forms(field_with):
    field = field_with("dz:publicWhen [ sh:path ( :part :grade ) ; sh:in ( 0 code:condition-good ) ]")
    values = frozenset({"0", CODE["condition-good"]})
    assert field.public_when == Condition((OWN + "part", OWN + "grade"), values)


@pytest.mark.parametrize(
    ("turtle", "complaint"),
    [
        (':Profile dz:profileName "Old Coins" .', "lower-case"),
        (':Profile dz:profileName "manuscript" .', "is taken"),
        (':Profile dz:profileName "sparql" .', "is taken"),
        (":Profile sh:targetClass :Medal .", "exactly one sh:targetClass"),
        (':Twin a dz:Profile ; dz:profileName "twin" ; sh:targetClass :Coin .', "have the same class"),
        (':Bare a dz:Profile ; dz:profileName "bare" ; sh:targetClass :Bare .', "common:state"),
        (":Profile dz:keyFields () .", "needs dz:keyFields"),
        (":Profile dz:labelFields ( manuscript:title ) .", "not its own field"),
        (":Coin rdfs:subClassOf dz:Authority .", "dz:identityFields"),
        (":number dz:staffOnly true .", "public text"),
        (':number sh:order "first" .', "must be a number"),
        (FIELD + "sh:datatype xsd:date .", "common:Date"),
        (FIELD + "sh:group :nameless .", "needs an rdfs:label"),
        (FIELD + "dz:defaultWith :missing .", "has no sh:path"),
        (FIELD + "dz:publicWhen [ sh:path :grade ] .", "sh:in list"),
        (FIELD + "dz:publicWhen [ sh:path [ sh:inversePath :grade ] ; sh:in ( 1 ) ] .", "properties"),
        (FIELD + "dz:fields :Entry .", "needs a sh:targetClass"),
        (
            FIELD + "dz:fields :Entry . :Entry sh:targetClass :Part ; sh:property :field .",
            "contain themselves",
        ),
        (FIELD + 'dz:decimals "INF" .', "must be a number"),
        (FIELD + "sh:values [ sh:path [ sh:zeroOrMorePath dz:within ] ] .", "inverse paths"),
        (FIELD + "sh:values dz:caption .", "inverse paths"),
        (':Profile sh:property [ sh:path ( :a :b ) ; sh:name "Two" ] .', "one property"),
        (':Profile sh:property [ sh:path :state ; sh:name "Wear" ] .', "different names"),
        (":Profile dz:keyFields :loop . :loop rdf:first :number ; rdf:rest :loop .", "has no end"),
        (":Profile :unfinished", "cannot be read as Turtle"),
    ],
)
def test_a_faulty_profile_is_refused_with_a_reason(model_with, turtle, complaint):
    with pytest.raises(ProfileError, match=complaint):
        model_with(turtle)
