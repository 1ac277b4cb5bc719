"""Leaves the airspace above a height undrawn. The layer keeps all its features, for tables, exports and edits."""

from __future__ import annotations

from collections import Counter

from qgis import core

# A variable of the window's map alone, which says what is hidden. So a print layout, or a project that is opened
# without the plugin, hides nothing.
HIDDEN_FLOORS = "enigma_hidden_floors"
_IS_DRAWN = f'NOT coalesce(array_contains(@{HIDDEN_FLOORS}, "lower"), false)'


def let_hide(layer: core.QgsVectorLayer) -> None:
    """Whatever its style, since a project may be older than this, or its owner may have changed it."""
    renderer, labeling = layer.renderer(), layer.labeling()
    for symbol in renderer.symbols(core.QgsRenderContext()) if renderer else ():
        for part in symbol.symbolLayers():
            key = core.QgsSymbolLayer.Property.PropertyLayerEnabled
            if part.enabled() and not part.dataDefinedProperties().isActive(key):
                part.setDataDefinedProperty(key, core.QgsProperty.fromExpression(_IS_DRAWN))
                layer.triggerRepaint()
    for name in labeling.subProviders() if labeling else ():
        settings, show = labeling.settings(name), core.QgsPalLayerSettings.Property.Show
        if not settings.dataDefinedProperties().isActive(show):
            settings.dataDefinedProperties().setProperty(show, core.QgsProperty.fromExpression(_IS_DRAWN))
            labeling.setSettings(core.QgsPalLayerSettings(settings), name)
            layer.triggerRepaint()


def floors_above(layer: core.QgsVectorLayer, height: str) -> Counter[str]:
    """How many airspaces have each floor that a card made up to this height would leave out."""
    from ..model import Choice, parse_height  # Here, so that QGIS starts without numpy.
    from ..values.altitude import parse_limit

    choice = Choice(ceiling=parse_height(height, "Show up to"))
    floors = Counter(it for it in core.QgsVectorLayerUtils.getValues(layer, "lower")[0] if isinstance(it, str))
    parsed = {text: parse_limit(text, upper=False) for text in floors}
    return Counter({text: floors[text] for text, (it, remark) in parsed.items() if not (remark or choice.reaches(it))})
