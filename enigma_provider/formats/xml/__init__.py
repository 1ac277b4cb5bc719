"""The XML parser, and GPX, KML and flight plans."""
