"""Image files: what they are, where they are kept, and how they are served and read.

`store`, `facts`, `iiif` and `ocr` are cheap to import: they load libvips, Pillow and the OCR engine on first
use. Pages are numbered from 1, and every width and height is that of the upright image.
"""
