import pytest

from kb.core.phrases import Phrase
from kb.model.profiles.codes import Code, CodeTable


def code(iri, zh, en, *spellings, broader=None):
    return Code(iri, Phrase(en=en, zh=zh), spellings, (), broader, (), None)


TABLE = CodeTable(
    [
        code("metal", "金屬", "Metal"),
        code("wood", "木", "Wood", "W"),
        code("other-metal", "其他", "Other metal", broader="metal"),
        code("other-wood", "其他", "Other wood", broader="wood"),
        code("sewn", "線裝—左端", "Sewn", "木"),
        code("first", "一校", "First"),
    ]
)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("金屬", "metal"),
        ("金属", "metal"),
        (" METAL ", "metal"),
        ("Ｗ", "wood"),
        ("木", "wood"),
        ("金屬－其他", "other-metal"),
        ("木-其他", "other-wood"),
        ("線裝一左端", "sewn"),
        ("一校", "first"),
    ],
)
def test_a_code_is_found_however_it_is_typed(typed, meant):
    assert TABLE.find(typed).iri == meant


@pytest.mark.parametrize("typed", ["", "石", "金屬-木", "其他"])
def test_text_that_fits_no_code_or_several_finds_none(typed):
    assert TABLE.find(typed) is None


def test_a_catalogue_extends_a_table_at_its_end(model_with):
    model = model_with(':shui a skos:Concept, dz:Script ; skos:prefLabel "水書"@zh-hant .')
    script = next(field for field in model.profiles["manuscript"].fields if field.name.zh == "文字")
    assert script.codes.codes[-1].label == Phrase(en="水書", zh="水書")
