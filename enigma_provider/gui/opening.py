"""Adds the layers of a file, or of a card's folder, to the project."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import cast

from qgis import core
from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface

from ..card.altitude_offset import offset_for
from ..card.on_disk import is_card
from ..card.routes import stored_routes
from ..chart import forms, styles
from ..formats import registry
from ..formats.enigma import CARD_NAMES, Kind, kinds, path_on
from ..formats.registry import Format
from ..provider import opened_layer
from ..provider.data_provider import post, provider_of
from ..provider.uri import PROVIDER_KEY, Source
from ..sources.describing import is_enigma, probe_of
from ..sources.opener import Opener, own_file
from ..support import EnigmaError, Report, files, listed
from . import backdrop

_MOST_ROUTES = 30
_MOST_MEMBERS = 20  # Of a zip that may hold one file of ours, beside its readme and its copies.
_CARD_PROPERTY = "enigma_efis/card"
_FROM_THE_TOP = ("route", "legs", "waypoints", "airports", "runways", "airspaces", "frequencies", "sections")


def is_ours(path: Path) -> bool:
    """Many programs write `.rte`, `.bak`, `.txt` and `.dat` files, so for those the content must say so."""
    if path.is_dir():
        return is_card(path)
    ending = path.suffix.lower()
    if ending in (".evd", ".ewd", ".ert", ".csv"):
        return ending != ".csv"
    try:
        probe = probe_of(path)
        if (
            any(name.lower().endswith(registry.layer_endings()) for name in probe.members)
            and len(probe.members) < _MOST_MEMBERS
        ):
            with Opener(Report(), offset_for) as opener:
                return bool(own_file(path, opener))
        entry = registry.format_of(probe)
    except EnigmaError:
        return False
    return ending in (".rte", ".bak") if entry is registry.ENIGMA else bool(entry and entry.has_layers)


def browsed_kind(path: Path) -> Kind | Format | None:
    """None for a file that the Browser does not list. It looks only into those of a known ending."""
    ending = path.suffix.lower()
    with suppress(EnigmaError):
        if ending in registry.ENIGMA.endings:
            return kinds.kind_of(path) if is_enigma(path) else None
        entry = registry.format_of(probe_of(path)) if ending in registry.layer_endings() else None
        return entry if entry and entry.has_layers and entry is not registry.ENIGMA else None
    return None


def show(path: Path, iface: QgisInterface, area: core.QgsRectangle | None = None) -> list[QgsVectorLayer]:
    """As a chart, if the project is empty: of that area in degrees, or else of all that it holds."""
    project = QgsProject.instance()
    was_empty = backdrop.is_empty(project)
    layers = add_card(path, project) if path.is_dir() else add_file(path, project)
    if was_empty:
        backdrop.set_up(iface, area or backdrop.bulk_of(layers))
    if layers:
        iface.setActiveLayer(next((layer for layer in layers if layer.isSpatial()), layers[0]))
    return layers


def add_file(path: Path, project: QgsProject) -> list[QgsVectorLayer]:
    names = opened_layer.layer_names(path)
    titles = {name: path.stem if len(names) == 1 else f"{path.stem} {name}" for name in names}
    layers = {name: _layer(path, name, title, project) for name, title in titles.items()}
    project.addMapLayers(list(layers.values()), False)
    root = project.layerTreeRoot()
    group = root.insertGroup(0, path.name) if len(layers) > 1 else root
    for name in sorted(layers, key=_FROM_THE_TOP.index, reverse=True):
        group.insertChildNode(0, _collapsed(layers[name]))
    _finish(layers, project)
    # Symbols of the same airport cover each other, but their labels would stand side by side.
    beside = open_layers(path_on(path.parent, Kind.AIRPORTS), project).get("airports")
    if beside and "waypoints" in open_layers(path_on(path.parent, Kind.WAYPOINTS), project):
        beside.setLabelsEnabled(False)
    return list(layers.values())


def add_card(folder: Path, project: QgsProject) -> list[QgsVectorLayer]:
    """One group. For a card that is open already, it adds the files that are new."""
    routes = stored_routes.paths_on(folder)
    paths = [path_on(folder, kind) for kind in CARD_NAMES] + routes[:_MOST_ROUTES]
    group = _card_group(folder, project)
    in_group = set(group.findLayerIds() if group else ())
    made: dict[Path, dict[str, QgsVectorLayer]] = {}
    for path in paths:
        if path.is_file() and not in_group & {layer.id() for layer in open_layers(path, project).values()}:
            try:
                names = opened_layer.layer_names(path)
                made[path] = {name: _layer(path, name, _title(path, name), project) for name in names}
            except EnigmaError as error:
                post(f"{error} The card was opened without it.")
    if len(routes) > _MOST_ROUTES:
        post(f"Only {_MOST_ROUTES} of the card's {len(routes)} routes were opened. Drop any other on the window.")
    for path, layers in made.items():
        if group is None:
            group = project.layerTreeRoot().insertGroup(0, f"Card {folder.resolve().name or folder}")
            group.setCustomProperty(_CARD_PROPERTY, True)
        project.addMapLayers(list(layers.values()), False)
        for name in sorted(layers, key=_FROM_THE_TOP.index, reverse=True):
            _insert(group, layers[name], name).setItemVisibilityChecked(path not in routes or len(routes) == 1)
        _finish(layers, project)
        if "airports" in layers and path_on(folder, Kind.WAYPOINTS).is_file():
            _leave_drawing_to_waypoints(layers["airports"])
    return [layer for layers in made.values() for layer in layers.values()]


def add_preview(layer: QgsVectorLayer, project: QgsProject) -> str:
    """On top, and with no question about it when the project closes. Gives its id."""
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    project.addMapLayer(layer, False)
    project.layerTreeRoot().insertLayer(0, layer).setExpanded(False)
    return layer.id()


def require_saved(card: Path, project: QgsProject) -> None:
    if unsaved := [layer.name() for layer in _card_layers(card, project) if layer.isModified()]:
        raise EnigmaError(f"Save or discard your edits in {listed(unsaved)} first: select it, and click the pencil.")


def close_removed(card: Path, project: QgsProject) -> None:
    """The layers of the card's files that are no longer there."""
    paths = {layer.id(): Path(Source.parse(layer.source()).path) for layer in own_layers(project)}
    project.removeMapLayers(
        [key for key, path in paths.items() if files.is_same(path.parent, card) and not path.exists()]
    )


def reveal(path: Path, project: QgsProject) -> None:
    for layer in open_layers(path, project).values():
        if node := project.layerTreeRoot().findLayer(layer.id()):
            node.setItemVisibilityChecked(True)


def _insert(group: QgsLayerTreeGroup, layer: QgsVectorLayer, name: str) -> core.QgsLayerTreeLayer:
    """Points above lines above areas, and a route's two layers together."""
    ranks = [
        _FROM_THE_TOP.index(Source.parse(node.layer().source()).layer or "route")
        if node.layer() and node.layer().providerType() == PROVIDER_KEY
        else 0
        for node in group.findLayers()
    ]
    above = 0 if name in ("route", "legs") else sum(rank < _FROM_THE_TOP.index(name) for rank in ranks)
    group.insertChildNode(min(above, len(group.children())), node := _collapsed(layer))
    return node


def _collapsed(layer: QgsVectorLayer) -> core.QgsLayerTreeLayer:
    node = core.QgsLayerTreeLayer(layer)
    node.setExpanded(False)
    return node


def _card_layers(card: Path, project: QgsProject) -> list[QgsVectorLayer]:
    return [layer for kind in CARD_NAMES for layer in open_layers(path_on(card, kind), project).values()]


def _card_group(folder: Path, project: QgsProject) -> QgsLayerTreeGroup | None:
    nodes = (project.layerTreeRoot().findLayer(layer.id()) for layer in _card_layers(folder, project))
    parents = (node.parent() for node in nodes if node)
    return next((cast(QgsLayerTreeGroup, parent) for parent in parents if parent.customProperty(_CARD_PROPERTY)), None)


def _title(path: Path, name: str) -> str:
    if name in ("route", "legs"):
        return f"{path.stem} {name}"
    return "Airspace" if name == "airspaces" else name.capitalize()


def _layer(path: Path, name: str, title: str, project: QgsProject) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(project.transformContext())
    layer = QgsVectorLayer(str(Source(str(path.absolute()), name)), title, PROVIDER_KEY, options)
    provider = provider_of(layer)
    if provider is None or provider.schema is None:
        raise EnigmaError(layer.dataProvider().error().summary())
    styles.apply(layer, provider.schema)
    return layer


def own_layers(project: QgsProject) -> list[QgsVectorLayer]:
    layers = project.mapLayers().values()
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.providerType() == PROVIDER_KEY]


def open_layers(path: Path, project: QgsProject) -> dict[str | None, QgsVectorLayer]:
    sources = [(Source.parse(layer.source()), layer) for layer in own_layers(project)]
    return {source.layer: layer for source, layer in sources if files.is_same(Path(source.path), path)}


def _finish(layers: dict[str, QgsVectorLayer], project: QgsProject) -> None:
    parts = [name for name in ("runways", "frequencies", "sections") if name in layers]
    if "airports" in layers and parts:
        relations = [_relate(layers["airports"], layers[name], name.capitalize(), project) for name in parts]
        forms.put_in_tabs(layers["airports"], "Airport", relations)
    if {"airports", "waypoints"} <= set(layers):
        _leave_drawing_to_waypoints(layers["airports"])


def _leave_drawing_to_waypoints(airports: QgsVectorLayer) -> None:
    """Every airport is a waypoint too. Its own layer can still be identified, selected and edited."""
    airports.setRenderer(core.QgsNullSymbolRenderer())
    airports.setLabelsEnabled(False)


def _relate(airports: QgsVectorLayer, parts: QgsVectorLayer, name: str, project: QgsProject) -> core.QgsRelation:
    relation = core.QgsRelation(core.QgsRelationContext(project))
    relation.setId(f"{parts.id()}_airport")
    relation.setName(name)
    relation.setReferencedLayer(airports.id())
    relation.setReferencingLayer(parts.id())
    relation.addFieldPair("airport", "ident")
    project.relationManager().addRelation(relation)
    return relation
