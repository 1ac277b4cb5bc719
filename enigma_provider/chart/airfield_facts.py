"""What a label needs of an airfield's runways and frequencies. QGIS cannot safely ask another layer while it draws."""

from __future__ import annotations

import json

from qgis import core

_VARIABLE = "enigma_airfields"
_OF_THIS = f"""map_get(from_json(coalesce(@{_VARIABLE}, '{{}}')), coalesce("ident", ''))"""
LONGEST_FEET, MAIN_FREQUENCY = (f"array_get({_OF_THIS}, {at})" for at in range(2))


def supply(
    labelled: core.QgsVectorLayer, runways: core.QgsVectorLayer | None, frequencies: core.QgsVectorLayer | None
) -> None:
    from ..model.facilities import Frequency, main_frequency  # Here, so that QGIS starts without numpy.

    longest: dict[str, int] = {}
    radios: dict[str, list[Frequency]] = {}
    for ident, feet in _rows(runways, "airport", "length_ft"):
        longest[ident] = max(longest.get(ident, 0), feet)
    for ident, megahertz, kind in _rows(frequencies, "airport", "freq_mhz", "type"):
        radios.setdefault(ident, []).append(Frequency(round(megahertz * 1e6), kind, ""))
    mains = {ident: f"{it.type} {it.hertz / 1e6:.3f}" for ident, own in radios.items() if (it := main_frequency(own))}
    facts = json.dumps({ident: [longest.get(ident), mains.get(ident)] for ident in {**longest, **mains}})
    if core.QgsExpressionContextUtils.layerScope(labelled).variable(_VARIABLE) != facts:
        core.QgsExpressionContextUtils.setLayerVariable(labelled, _VARIABLE, facts)
        labelled.triggerRepaint()


def _rows(layer: core.QgsVectorLayer | None, *names: str) -> list[list]:  # type: ignore[type-arg]
    """Those that have all these values, as they are saved."""
    if layer is None or not layer.isValid():
        return []
    request = core.QgsFeatureRequest().setFlags(core.QgsFeatureRequest.Flag.NoGeometry)
    rows = ([feature[name] for name in names] for feature in layer.dataProvider().getFeatures(request))
    return list(filter(all, rows))
