import pytest

from kb.core.errors import InputError
from kb.views.search.facets import facet_options, facets_by_name, find_facet
from kb.views.search.request import SearchRequest, selection_of
from tests.scans import add, scan
from tests.search_catalogue import hits, keys, work
from tests.support import book, store


def counted(catalogue, name, staff=False):
    view = catalogue.view(staff=staff)
    facet = find_facet(view, name)
    return {
        o.label.zh: o.count
        for o in facet_options(view, selection_of(view, SearchRequest()), [facet]).get(facet, ())
    }


@pytest.mark.parametrize("staff", [False, True])
def test_choosing_any_option_leaves_its_count(clean, staff):
    view = clean.view(staff=staff)
    facets = [f for f in facets_by_name(view.model, staff=staff).values() if f.name != "inside"]
    found = facet_options(view, selection_of(view, SearchRequest()), facets)
    assert len(found) > 30
    for facet, values in found.items():
        for option in values:
            narrowed = selection_of(view, SearchRequest(filters=((facet.name, option.value),)))
            assert view.index.total(narrowed) == option.count, (facet, option)


def test_a_place_counts_everything_inside_it(search_catalogue):
    assert counted(search_catalogue, "place")["臺灣"] == 2
    assert keys(search_catalogue, "", ("place", "台湾")) == ["W-1", "W-2"]
    assert keys(search_catalogue, "", ("place", "臺灣"), ("place", "臺中市")) == ["W-1"]


def test_a_code_and_a_heading_with_one_label_are_one_option(clean, copy_of):
    catalogue = copy_of(clean)
    label, before = next(iter(counted(catalogue, "type").items()))
    store(catalogue, work("A", "甲", 類型=label), work("B", "乙", 類型=label))
    assert counted(catalogue, "type")[label] == before + 2


def test_works_titled_like_a_heading_do_not_hide_it(catalogue):
    store(catalogue, *(book(f"B-{n}", 館藏題名="山水") for n in range(55)), work("A", "甲", 主題="山水"))
    assert keys(catalogue, "", ("subject", "山水")) == ["A"]


def test_a_code_is_chosen_in_either_language(search_catalogue):
    assert (
        keys(search_catalogue, "", ("people", "纳西"))
        == keys(search_catalogue, "", ("people", "Naxi"))
        == ["B-1"]
    )


def test_a_book_has_images_once_a_file_is_public(search_catalogue, copy_of, tmp_path):
    catalogue = copy_of(search_catalogue)
    add(catalogue, scan(tmp_path / "B1-002.tif"))
    assert keys(catalogue, "", ("has", "images")) == []
    assert keys(catalogue, "", ("has", "images"), staff=True) == ["B-1"]
    add(catalogue, scan(tmp_path / "B1-001.tif"))
    assert keys(catalogue, "", ("has", "images")) == ["B-1"]


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("光緒", ["W-1"]),
        ("光绪3年", ["W-1"]),
        ("清", ["W-1", "W-2"]),
        ("乾隆-光緒", ["W-1", "W-2"]),
        ("1750", ["W-2"]),
        ("1751-1900", ["W-1"]),
        ("1900..", ["W-9"]),
        ("..0", ["W-10"]),
        ("-220", ["W-10"]),
        ("19th century", ["W-1"]),
    ],
)
def test_years_and_reigns(search_catalogue, when, expected):
    assert keys(search_catalogue, when=when) == expected


@pytest.mark.parametrize("when", ["太平", "soon", "1900..1800"])
def test_a_doubtful_date_is_refused(search_catalogue, when):
    with pytest.raises(InputError):
        hits(search_catalogue, when=when)


def test_only_staff_narrow_by_access(search_catalogue):
    assert keys(search_catalogue, "", ("access", "限制"), staff=True) == ["W-13"]
    with pytest.raises(InputError, match="no facet"):
        hits(search_catalogue, "", ("access", "限制"))
