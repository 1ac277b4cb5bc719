"""Bytes or text to typed records, and back. Nothing here imports QGIS."""
