import json

import pytest

from kb.core.errors import InputError
from loaders import UnfittingHeadersError

JAR = 'profile = "jar"\nseparator = "|"\n[columns]\nno = "罐號"\n'


def test_columns_constants_and_the_separator(read_file):
    rules = (
        JAR
        + 'name = "Jar Name"\nglaze = "釉色"\ntale = "故事"\n[constants]\n"保管人" = "和才"\n"罐名" = "無名"'
    )
    found = read_file("My jars\nNO,name,glaze,tale,x,y,z\n1,a|b,青、白|紅,c|d,,7,8\n2,,,,,9,", map=rules)
    assert found.records[0] == {
        "罐號": ["1"],
        "罐名": ["a|b"],
        "釉色": ["青、白", "紅"],
        "故事": ["c|d"],
        "保管人": ["和才"],
    }
    assert found.records[1]["罐名"] == ["無名"]
    [finding] = found.findings
    assert not finding.is_violation
    assert finding.message.en.endswith(": y, z.")


def test_a_column_with_our_name_is_loaded_only_when_the_map_says_so(read_file):
    assert "罐名" not in read_file("no,罐名\n1,a", map=JAR).records[0]
    assert read_file("no,罐名\n1,a", map="same_names = true\n" + JAR).values("罐名") == [["a"]]
    assert not read_file("no,罐名\n1,a", map='ignore = ["罐名"]\n' + JAR).findings


@pytest.mark.parametrize(
    ("rule", "cell", "values"),
    [
        ('"釉色"', '["a|b", "c"]', ["a|b", "c"]),
        ('"釉色"', "[]", []),
        ('"釉色"', "[1983]", ["[1983]"]),
        ('{ field = "釉色", list = true }', "[1, 2]", ["1", "2"]),
        ('{ field = "釉色", separator = "/" }', "a/b|c", ["a", "b|c"]),
        ('{ field = "釉色", values = { B = "藍", "n/a" = "" } }', "b|N/A|c", ["藍", "c"]),
        ('{ field = "釉色", prefix = "x-" }', "a|b", ["x-a", "x-b"]),
    ],
)
def test_how_a_cell_is_read(read_file, rule, cell, values):
    assert read_file(f"no\tc\n1\t{cell}", map=f"{JAR}c = {rule}").values("釉色") == [values]


def paired(field):
    return JAR + f'who = {{ field = "{field}", key = "id", prefix = "t-", role = "did" }}'


def test_names_pair_with_keys_and_roles(read_file):
    table = "no;who;id;did\n1;Li, Lin-tsan|和才;7|8;|標音\n2;;;"
    assert read_file(table, map=paired("陶匠")).values("陶匠") == [
        ["Li, Lin-tsan {t-7}", "和才（標音） {t-8}"],
        [],
    ]
    entries = [{"修復者": ["Li, Lin-tsan {t-7}"]}, {"修復者": ["和才 {t-8}"], "工作": ["標音"]}]
    assert read_file(table, map=paired("修復者")).values("修復") == [entries, []]


def test_lists_of_different_lengths_are_not_paired(read_file):
    [finding] = read_file("no,who,id,did\n1,甲|乙,7|8,撰", map=paired("陶匠")).rows[0].findings
    assert finding.is_violation
    assert "who and id and did" in finding.message.en


def test_an_unknown_role_does_not_become_part_of_a_name(read_file):
    found = read_file("no,who,id,did\n1,和才,,zzz", map=paired("陶匠"))
    assert found.values("陶匠") == [["和才"]]
    assert [finding.value for finding in found.findings] == ["和才（zzz）"]


def test_a_constant_goes_to_each_entry_and_makes_none(read_file):
    found = read_file("no,who\n1,甲|乙\n2,", map=JAR + 'who = "修復者"\n[constants]\n"工作" = "補"')
    assert found.values("修復") == [[{"修復者": [name], "工作": ["補"]} for name in "甲乙"], []]


def test_a_map_names_nested_json_with_dots(read_file):
    records = [{"no": 1, "by": [{"name": "甲"}, {"name": "乙", "did": "洗"}]}, {"no": 2}]
    found = read_file(
        json.dumps(records), "a.json", map=JAR + '"by.name" = { field = "修復", role = "by.did" }'
    )
    assert found.values("修復") == [[{"修復者": ["甲"]}, {"修復者": ["乙"], "工作": ["洗"]}], []]
    assert [row.number for row in found.rows] == [1, 2]


def test_a_column_can_choose_the_profile(read_file):
    rules = '[profile]\ncolumn = "is"\nvalues = { p = "person", o = "organization" }\n[columns]\nn = "名稱"'
    found = read_file("is,n\nP,甲\no,乙\nx,丙", map=rules)
    assert [row.profile.name for row in found.rows[:2]] == ["person", "organization"]
    assert [(finding.row, finding.value, finding.is_violation) for finding in found.findings] == [
        (4, "x", True)
    ]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ('[columns]\nno = "罐號"', "which profile"),
        (JAR.replace("jar", "jars"), "Did you mean 'jar'"),
        (JAR.replace("separator", "seperator"), "Did you mean 'separator'"),
        (JAR.replace('"|"', "1"), "must be text"),
        (JAR + '名 = "罐名"', "not valid TOML"),
        (JAR + 'name = "罐名稱"', "Did you mean 罐名"),
        (JAR + 'a.b = "罐名"', "put it in quotes"),
        (JAR + 'name = "陳列"', "is a group"),
        (JAR + 'name = { field = "罐名", key = "no" }', "can have no key"),
        (JAR + 'name = { field = "罐名", role = "no" }', "can have no role"),
        (JAR + 'nmae = "罐名"', "no column 'nmae'.*Did you mean 'name'"),
    ],
)
def test_a_mistake_in_the_map_is_named(read_file, rules, cause):
    with pytest.raises(InputError, match=cause):
        read_file("no,name\n1,a", map=rules)


def test_the_draft_that_is_offered_works_once_completed(read_file):
    table = 'Inventory\nref,Glaze,"odd ""name""",Stories,x\n1,青,a,b,c'
    with pytest.raises(UnfittingHeadersError, match="--map") as refusal:
        read_file(table, profile="jar")
    draft = refusal.value.draft
    assert draft in str(refusal.value)
    completed = draft.replace('# "ref" = ""', '"ref" = "罐號"').replace(
        '# "Stories" = ""', '"Stories" = "故事"'
    )
    assert read_file(table, map=completed).records == [{"罐號": ["1"], "釉色": ["青"], "故事": ["b"]}]
