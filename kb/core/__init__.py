"""What every other package uses: errors, findings, namespaces, progress callbacks and settings."""
