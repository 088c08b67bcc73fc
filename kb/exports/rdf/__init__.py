"""A view as RDF documents: one record's, or a dump."""
