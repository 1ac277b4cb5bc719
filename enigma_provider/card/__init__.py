"""A card as a whole, on records: choosing, comparing, merging and its recipe. Nothing here imports QGIS."""
