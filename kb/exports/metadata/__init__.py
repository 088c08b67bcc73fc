"""The standards in which aggregators take records, a module each."""
