"""The page-by-page reader, and the IIIF routes that it uses."""
