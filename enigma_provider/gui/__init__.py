"""All that the plugin adds to QGIS's window."""
