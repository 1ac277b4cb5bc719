"""OpenStreetMap beneath the chart. It is the only layer of the plugin's that goes online, and only when asked for."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject, QgsRasterLayer

CREDIT = "© OpenStreetMap contributors"
LAND_PROPERTY = "enigma_efis/land"  # Marks the rough sketch, which it covers.
_PROPERTY = "enigma_efis/street_map"
_SOURCE = "type=xyz&url=https://tile.openstreetmap.org/%7Bz%7D/%7Bx%7D/%7By%7D.png&zmax=19&zmin=0"
_TERMS = "https://www.openstreetmap.org/copyright"


def layer_in(project: QgsProject) -> QgsMapLayer | None:
    return next((layer for layer in project.mapLayers().values() if layer.customProperty(_PROPERTY)), None)


def switch(project: QgsProject, is_wanted: bool) -> None:
    if old := layer_in(project):
        project.removeMapLayer(old.id())
    if not is_wanted:
        return
    layer, root = QgsRasterLayer(_SOURCE, f"OpenStreetMap ({CREDIT})", "wms"), project.layerTreeRoot()
    layer.setCustomProperty(_PROPERTY, True)
    metadata = layer.metadata()
    metadata.setRights([f"{CREDIT}, {_TERMS}"])
    layer.setMetadata(metadata)
    if layer.isValid():  # Paler, or its roads would pass for borders of airspace.
        layer.hueSaturationFilter().setSaturation(-50)
        layer.brightnessFilter().setGamma(1.3)
    project.addMapLayer(layer, False)
    lands = (node for node in root.findLayers() if node.layer() and node.layer().customProperty(LAND_PROPERTY))
    place = next((root.children().index(node) for node in lands if node.parent() is root), -1)
    root.insertLayer(place, layer).setExpanded(False)
