"""The images of a view's records: page order, picture addresses and IIIF manifests."""
