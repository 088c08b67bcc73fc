"""What every route uses: the request context, middleware, languages and templates."""
