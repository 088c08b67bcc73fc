"""SPARQL: the endpoint, the editor, named queries, and the ontology and shapes."""
