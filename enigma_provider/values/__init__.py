"""What people type: altitudes, frequencies, positions, runways, types and identifiers. No QGIS."""
