"""What aggregators take: dumps, OAI-PMH, the union catalogue's view and the OpenAPI description."""
