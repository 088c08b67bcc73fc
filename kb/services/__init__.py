"""The catalogue as a service to other programs: OAI-PMH, SPARQL, and the copy in an outside store."""
