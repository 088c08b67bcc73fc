import json

import pytest
from lxml import html


class Page:
    """An HTML answer, asked by CSS selectors."""

    def __init__(self, response):
        assert response.status_code == 200, response.text
        self.root = html.fromstring(response.text)

    def texts(self, selector):
        return [" ".join(each.text_content().split()) for each in self.root.cssselect(selector)]

    def link(self, words, within="main"):
        links = self.root.cssselect(f"{within} a")
        return next(each.get("href") for each in links if each.text_content().strip().startswith(words))

    def field(self, name):
        rows = [row for row in self.root.cssselect(".fields > div") if row[0].text.strip() == name]
        return [" ".join(value.text_content().split()) for row in rows for value in row.findall("dd")]

    @property
    def cards(self):
        return self.texts(".card h3")

    @property
    def scripts(self):
        return [json.loads(each.text) for each in self.root.cssselect("script[type='application/ld+json']")]


@pytest.fixture
def reading(client_of):
    """`reading(catalogue)` or `reading(client)` gives a function from a path to its Page."""

    def reader(site):
        client = site if hasattr(site, "get") else client_of(site)
        return lambda path, language="en": Page(client.get(path, headers={"Accept-Language": language}))

    return reader


@pytest.fixture
def read(examples, reading):
    return reading(examples)


@pytest.fixture(scope="session")
def named():
    """The Ref of the one record of a profile that has this label."""

    def find(catalogue, profile, label):
        view = catalogue.view(staff=True)
        [ref] = [ref for ref in view.refs(profile) if view.label(ref) == label]
        return ref

    return find
