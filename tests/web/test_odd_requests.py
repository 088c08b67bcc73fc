"""No parameter and no part of a path, however odd, is the server's fault."""

import re

import pytest

ODD = ("", "-1", "9" * 5000, "%00", "%A5%78%FF", "%ED%A0%80", "%22%28%5C*%20", "%C2%B2", "person/%0A")
SAMPLES = {"profile": "manuscript", "key": "MS-102", "name": "people-naxi"}
UNLISTED = ("/read/{profile}/{key}?page={page}", "/search?view=map&place={place}&point={point}&f.{name}=x")
BLANK = re.compile(r"\{(\w+)\}")


@pytest.fixture
def client(examples, client_of):
    return client_of(examples)


def addresses(client):
    """Each with a blank for every part of its path, and for one parameter at a time."""
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        yield path
        known = BLANK.sub(lambda blank: SAMPLES.get(blank[1], "0"), path)
        parameters = methods["get"].get("parameters", ())
        yield from (f"{known}?{each['name']}={{odd}}" for each in parameters if each["in"] == "query")
    yield from UNLISTED


def test_odd_values_are_answered_or_refused(client):
    tried = {
        address.replace(blank[0], odd): None
        for address in addresses(client)
        for blank in BLANK.finditer(address)
        for odd in ODD
    }
    urls = [BLANK.sub(lambda blank: SAMPLES.get(blank[1], "0"), url) for url in tried]
    assert len(urls) > 500
    assert [url[:80] for url in urls if client.get(url, follow_redirects=False).status_code >= 500] == []
