"""The date line, poles, holes, repair, arcs and runway ends. Nothing here imports QGIS."""
