import pytest

from kb.model.profiles.model import load_model

PREFIXES = """
@prefix : <https://example.org/coins#> .
@prefix code: <https://w3id.org/dianzang/code#> .
@prefix common: <https://w3id.org/dianzang/shapes/common#> .
@prefix dash: <http://datashapes.org/dash#> .
@prefix dz: <https://w3id.org/dianzang/ns#> .
@prefix manuscript: <https://w3id.org/dianzang/shapes/manuscript#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
COIN = """
:Profile a sh:NodeShape, dz:Profile ; dz:profileName "coin" ; sh:targetClass :Coin ;
    dz:keyFields ( :number ) ; sh:property common:state, common:access, :number .
:number sh:path dz:accessionNumber ; sh:name "編號"@zh-hant, "Number"@en ; sh:order 1 ; sh:maxCount 1 .
"""


@pytest.fixture
def model_with(tmp_path):
    """The model of a catalogue whose own profile, `coin`, has this Turtle added."""

    def read(turtle="", name="coin.ttl"):
        (tmp_path / name).write_text(PREFIXES + COIN + turtle, encoding="utf-8")
        return load_model(tmp_path)

    return read
