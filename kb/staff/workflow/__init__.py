"""The staff's work on records: who may change what, proofreading, history and authority control."""
