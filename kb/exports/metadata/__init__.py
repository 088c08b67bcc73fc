"""The metadata standards that aggregators accept, one module for each."""
