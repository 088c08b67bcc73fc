"""Routes for aggregators: dumps, OAI-PMH, the union catalogue's view and the OpenAPI description."""
