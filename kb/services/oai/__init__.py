"""OAI-PMH 2.0: what a harvester may ask, and the answers."""
