"""Reads files as an instrument would, and names their faults. Nothing here imports QGIS."""
