import ast
import re
from io import BytesIO
from pathlib import Path

import pytest
from babel.messages.pofile import read_po
from jinja2 import Environment
from jinja2.ext import babel_extract
from lxml import html

import web
from web.core.languages import LOCALE_FOLDER
from web.core.templating import TEMPLATES

PLACEHOLDER = re.compile(r"%\(\w+\)[sd]")
# An example says what language it is in.
WORDS = "//text()[not(ancestor::code | ancestor::pre | ancestor::*[@lang])] | //@aria-label | //@title"
SPEAKERS = {"say", "translate", "HTTPException"}


def translated():
    for path in LOCALE_FOLDER.glob("*.po"):
        for message in read_po(BytesIO(path.read_bytes()), locale="zh_Hant", abort_invalid=True):
            english, chinese = (
                (message.id[0], message.string[0]) if message.pluralizable else (message.id, message.string)
            )
            if english and chinese and not message.fuzzy:
                yield english, chinese


def in_templates():
    for path in TEMPLATES.rglob("*.html"):
        options = {"trimmed": "true", "silent": "false", "newstyle_gettext": "true"}
        for _, _, words, _ in babel_extract(
            BytesIO(path.read_bytes()), ("_", "gettext", "ngettext"), (), options
        ):
            if message := words if isinstance(words, str) else words and words[0]:
                yield path.name, message


def texts_of(node, constants):
    """The texts that an argument may be: a literal, a module's constant, a choice, or a table's values."""
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.Name(id=name) if name in constants:
            yield from texts_of(constants[name], {})
        case ast.IfExp(body=one, orelse=other):
            yield from (*texts_of(one, constants), *texts_of(other, constants))
        case ast.Subscript(value=ast.Name(id=name)) if isinstance(table := constants.get(name), ast.Dict):
            yield from (text for value in table.values for text in texts_of(value, constants))


def in_python():
    for path in Path(web.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        constants = {ast.unparse(n.targets[0]): n.value for n in tree.body if isinstance(n, ast.Assign)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in SPEAKERS:
                yield from ((path.name, text) for each in node.args for text in texts_of(each, constants))


@pytest.mark.parametrize("find", [in_templates, in_python])
def test_every_message_is_translated(find):
    messages, known = set(find()), dict(translated())
    assert len(messages) > 20
    assert sorted(each for each in messages if each[1] not in known) == []


def test_a_translation_asks_for_no_value_that_its_message_lacks():
    for english, chinese in translated():
        assert set(PLACEHOLDER.findall(chinese)) <= set(PLACEHOLDER.findall(english)), english


def test_no_template_has_a_sentence_outside_the_catalogues():
    for path in TEMPLATES.rglob("*.html"):
        source = re.sub(
            r"{%-? trans\b.*?endtrans -?%}", "", path.read_text(encoding="utf-8"), flags=re.DOTALL
        )
        markup = "0".join(text for _, kind, text in Environment().lex(source) if kind == "data")
        page = html.document_fromstring(f"<body>{markup}</body>")
        words = page.xpath(WORDS)
        assert [each for each in words if re.search("[a-z]{2} [a-z]{2}", each)] == [], path.name


@pytest.mark.parametrize(
    ("accepted", "language"),
    [
        ("", "zh-Hant"),
        ("en-GB,en;q=0.9", "en"),
        ("zh-CN", "zh-Hant"),
        ("fr, zh;q=0.3, en;q=0.8", "en"),
        ("en;q=0, ja", "zh-Hant"),
    ],
)
def test_the_browser_chooses_the_language(examples, client_of, accepted, language):
    response = client_of(examples).get("/", headers={"Accept-Language": accepted})
    assert response.headers["content-language"] == html.fromstring(response.text).get("lang") == language
    assert "Accept-Language" in response.headers["vary"]
