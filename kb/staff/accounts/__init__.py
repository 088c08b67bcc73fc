"""Who may work on the catalogue, and how they prove it."""
