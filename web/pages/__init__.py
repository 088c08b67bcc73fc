"""What each page shows, as typed objects for its template."""
