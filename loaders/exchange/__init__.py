"""The formats in which libraries and aggregators exchange records. A TOML file beside each reader maps it."""
