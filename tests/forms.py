"""An edit form as a browser without scripts would send it."""

from urllib.parse import urlencode

from lxml import html

from kb.model.records.rdf import prefixed_name


class Form:
    """Fields are named by their Chinese column names. `nth` counts the entries of a group, from 0."""

    def __init__(self, client, response):
        self.client, self.status, self.url = client, response.status_code, response.url
        self.page = html.fromstring(response.text)
        for template in self.page.xpath("//template[not(ancestor::template)]"):
            template.drop_tree()
        [self._form] = self.page.xpath("//form[@id='record']")
        name = self._form.get("data-ask").rpartition("/")[2]
        self._profile = client.app.state.catalogue.model.profile(name)

    @classmethod
    def open(cls, client, url):
        return cls(client, client.get(url))

    def field(self, column, nth=0):
        [chain] = [chain for chain in self._profile.walk() if chain[-1].column.zh == column]
        return self._form.xpath(
            ".//*[@data-field=$at]", at=" ".join(prefixed_name(each.path) for each in chain)
        )[nth]

    def values(self, column, nth=0):
        return [text for control in _controls(self.field(column, nth)) if (text := _text(control))]

    def findings(self, column, nth=0):
        found = self.field(column, nth).xpath(".//p[contains(@class, 'finding') and not(@hidden)]")
        return [" ".join(each.text_content().split()) for each in found]

    def fill(self, cells, nth=0):
        for column, text in cells.items():
            _controls(self.field(column, nth))[0].set("typed", text)
        return self

    def fields(self):
        return [
            (each.get("name"), _text(each))
            for each in _controls(self._form)
            if each.get("type") != "checkbox"
        ]

    def send(self, **more):
        body = urlencode([*self.fields(), *more.items()])
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "text/html"}
        return Form(self.client, self.client.post(self._form.get("action"), content=body, headers=headers))

    @property
    def report(self):
        return " ".join(self.page.get_element_by_id("report").text_content().split())


def _controls(element):
    return element.xpath(".//input | .//select | .//textarea")


def _text(control):
    if "typed" in control.attrib:
        return control.get("typed")
    if control.tag == "select":
        return (control.xpath(".//option[@selected]") or control.xpath(".//option"))[0].get("value")
    if control.tag == "textarea":
        return (control.text or "").replace("\n", "\r\n")
    return control.get("value", "").replace("\n", "")
