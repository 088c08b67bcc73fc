"""Profiles: the SHACL files that drive import, validation, pages and exports."""
