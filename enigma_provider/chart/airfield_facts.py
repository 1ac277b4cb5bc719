"""What a label needs of an airfield's runways and frequencies. QGIS cannot safely ask another layer while it draws."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from qgis import core

# Variables of the labelled layer, each with JSON by identifier. It is parsed at each drawing, wherever it is named.
_LONGEST, _TOWERS, _RADIOS = "enigma_longest_runways", "enigma_towers", "enigma_main_frequencies"
LONGEST_FEET, HAS_TOWER, MAIN_FREQUENCY = (
    f"""map_get(from_json(coalesce(@{name}, '{{}}')), coalesce("ident", ''))""" for name in (_LONGEST, _TOWERS, _RADIOS)
)


Facts = dict[str, str]  # By variable.
_Source = core.QgsAbstractFeatureSource


def finder_for(labelled: core.QgsVectorLayer, parts: Mapping[str, core.QgsVectorLayer]) -> Callable[[], Facts]:
    """`parts` are the layers of its airports' file, by name. What it gives can be called on any thread."""
    sources = {name: layer.dataProvider().featureSource() for name, layer in parts.items()}
    return partial(_facts, labelled.dataProvider().featureSource(), sources)


def _facts(labelled: _Source, parts: Mapping[str, _Source]) -> Facts:
    from ..model.facilities import Frequency, main_frequency  # Here, so that QGIS starts without numpy.

    ranked = {ident for (ident,) in _rows(labelled, """"type" = 'AIRPORT'""", "ident")}
    longest: dict[str, int] = {}
    radios: dict[str, list[Frequency]] = {}
    for ident, feet in _rows(parts.get("runways"), '"length_ft" > 0', "airport", "length_ft"):
        if ident in ranked:
            longest[ident] = max(longest.get(ident, 0), feet)
    for ident, megahertz, kind in _rows(parts.get("frequencies"), '"freq_mhz" > 0', "airport", "freq_mhz", "type"):
        radios.setdefault(ident, []).append(Frequency(round(megahertz * 1e6), kind, ""))
    mains = {ident: it for ident, own in radios.items() if (it := main_frequency(own))}
    facts = {
        _LONGEST: longest,
        _TOWERS: {ident: True for ident, it in mains.items() if ident in ranked and it.type == "TWR"},
        _RADIOS: {ident: f"{it.type} {it.figure}" for ident, it in mains.items()},
    }
    return {name: json.dumps(values) for name, values in facts.items()}


def supply(labelled: core.QgsVectorLayer, facts: Facts) -> None:
    for name, text in facts.items():
        if core.QgsExpressionContextUtils.layerScope(labelled).variable(name) != text:
            core.QgsExpressionContextUtils.setLayerVariable(labelled, name, text)
            labelled.triggerRepaint()


def _rows(source: _Source | None, test: str, *names: str) -> list[list[Any]]:
    """Those that have all these values, as they are saved."""
    if source is None:
        return []
    request = core.QgsFeatureRequest().setFilterExpression(test)
    rows = ([feature[name] for name in names] for feature in source.getFeatures(request))
    return list(filter(all, rows))
