"""Profiles: the SHACL files from which import, validation, pages and exports all follow."""
