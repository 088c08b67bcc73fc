"""The home page, and the pages of collections, records, persons, places and codes."""
