"""Errors, the report, progress, limits, text, and writing files safely. Nothing here imports QGIS."""
