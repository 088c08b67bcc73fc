from importlib.resources import files
from string import Template

import pytest

import shapes
from kb.core.errors import ProfileError
from kb.model.profiles.model import load_model
from kb.model.profiles.unknown_terms import find_unknown_terms
from kb.staff.profile_check import check_profiles

pytestmark = pytest.mark.slow

STARTER = Template((files("kb.model.profiles") / "starter.ttl").read_text(encoding="utf-8")).substitute(
    name="bowl"
)
HIDE = "dz:labelFields ( :title ) ; dz:hiddenWhen [ sh:path {} ; sh:in ( {} ) ] ;"
LABEL = "dz:labelFields ( :title ) ;"


@pytest.fixture
def edited(tmp_path):
    def edit(old, new):
        assert old in STARTER
        (path := tmp_path / "bowl.ttl").write_text(STARTER.replace(old, new, 1), encoding="utf-8")
        return path

    return edit


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("sh:order 2 ;", "sh:order 2", "cannot be read as Turtle"),
        ("dz:mainTitle", "dz:mainTitel", "dz:mainTitel is unknown. Did you mean dz:mainTitle?"),
        ("sh:maxCount", "sh:maxcount", "Did you mean sh:maxCount?"),
        ("common:Date", "common:date", "Did you mean common:Date?"),
        ("dz:keyFields ( :number ) ;", "", "needs dz:keyFields"),
        ("sh:maxCount 1", 'sh:maxCount "1"', "sh:maxCount is not valid SHACL in :number"),
        (":rights, :storage", ":rights", ":storage is in no profile"),
        (":rights, :storage", ":rights, :storage, :shelf", "lists :shelf"),
        (", dz:Profile", "", "lacks `a dz:Profile`"),
        ("dz:facet true", 'dz:facet "yes"', "must be true or false"),
        ('"存放位置"', '"權利"', "shares the column name '權利'"),
        ("sh:class :Category", "sh:class :Categories", "has no codes"),
        ("sh:class :Category", 'sh:class :Category ; sh:defaultValue "玩具"', "not one of its codes"),
        (":storedAt", "dz:title", "would publish its values under"),
        (LABEL, HIDE.format(":category", ":ritual"), "no field has the sh:path :category"),
        (LABEL, HIDE.format(":inCategory", '"儀式用品"'), "not the IRI of a code"),
        ("{品名}", "{品名稱}", "Did you mean 品名?"),
        ('dz:format "dc"', 'dz:format "DC"', "No export reads"),
        (LABEL, f'{LABEL} sh:sparql [ sh:select "SELECT $this {{" ] ;', "sh:select cannot be run"),
    ],
)
def test_an_error_is_explained(edited, old, new, said):
    errors = [each.message for each in check_profiles([edited(old, new)]).problems if each.is_error]
    assert any(said in message for message in errors), errors


def test_a_problem_has_its_file_and_line(edited):
    [problem] = check_profiles([path := edited("dz:mainTitle", "dz:mainTitel")]).problems
    assert problem.file == path
    assert "dz:mainTitel" in path.read_text(encoding="utf-8").splitlines()[problem.line - 1]


def test_a_crosswalk_that_can_export_nothing_is_a_warning(edited):
    [problem] = check_profiles([edited('dz:element "rights"', 'dz:element "source"')]).problems
    assert not problem.is_error
    assert "nothing gives its rights" in problem.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("dz:staffOnly", "dz:staff"),
        ("dz:staffOnly", "sh:staffOnly"),
        (LABEL, HIDE.format("dz:state", "<https://w3id.org/dianzang/code#state-enterd>")),
    ],
)
def test_a_slip_in_what_hides_is_refused_when_the_profile_is_read(edited, old, new):
    with pytest.raises(ProfileError, match=r"bowl\.ttl, line \d+: .* is unknown"):
        load_model(edited(old, new).parent)


def test_the_built_in_shapes_use_only_terms_that_are_defined():
    assert list(find_unknown_terms(shapes.files(), load_model().definitions)) == []
