"""Records: their structure, their conversion from typed text, and their RDF form."""
