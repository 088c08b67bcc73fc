"""Readers for MARC and Dublin Core. A TOML file beside each reader maps its fields to a profile."""
