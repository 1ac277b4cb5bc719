"""Self-contained pages for a pilot to read and print."""
