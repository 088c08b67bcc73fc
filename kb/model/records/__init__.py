"""Records: what they hold, how typed text becomes one, and how one is written as RDF."""
