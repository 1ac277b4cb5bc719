"""Adds the layers of a file, or of a card's folder, to the project."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import cast

from qgis import core
from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface

from ..card.routes import stored_routes
from ..chart import airfield_facts, relations, styles, view
from ..formats import registry
from ..formats.enigma import CARD_NAMES, Kind, card_kind, kinds, path_on
from ..formats.registry import Format
from ..layers import schemas
from ..layers.crs import wgs84
from ..layers.layer_sources import open_layers
from ..provider import loading
from ..provider.data_provider import post, provider_of
from ..provider.sublayers import files_on
from ..provider.sublayers import is_ours as is_ours
from ..provider.uri import PROVIDER_KEY, Source
from ..sources.describing import is_enigma, probe_of
from ..support import EnigmaError, files, listed
from . import backdrop

_MOST_ROUTES = 30
_CARD_PROPERTY = "enigma_efis/card"
_FROM_THE_TOP = list(schemas.CHARTED)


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
        backdrop.set_up(iface, area or view.bulk_of(layers))
    if layers:
        iface.setActiveLayer(next((layer for layer in layers if layer.isSpatial()), layers[0]))
    return layers


def add_file(path: Path, project: QgsProject) -> list[QgsVectorLayer]:
    titles = schemas.titles(path.stem, loading.layer_names(path))
    layers = {name: _layer(path, name, title, project) for name, title in titles.items()}
    project.addMapLayers(list(layers.values()), False)
    root = project.layerTreeRoot()
    group = root.insertGroup(0, path.name) if len(layers) > 1 else root
    for name in sorted(layers, key=_FROM_THE_TOP.index, reverse=True):
        group.insertChildNode(0, _collapsed(layers[name]))
    _finish(layers, project)
    _label_airports_once(path.parent, project)
    return list(layers.values())


def take_in(layers: Sequence[QgsVectorLayer], iface: QgisInterface) -> None:
    """Makes a chart of layers that QGIS itself has added, which have their styles. Each has a name in its source."""
    project = QgsProject.instance()
    root, paths = project.layerTreeRoot(), {Path(Source.parse(layer.source()).path) for layer in layers}
    nodes = list(filter(None, (root.findLayer(layer.id()) for layer in layers)))
    if len(nodes) > 1:
        _stack(nodes, paths, project)
    for folder in {path.parent for path in paths}:
        _label_airports_once(folder, project)
    tables = [layer for layer in project.mapLayers().values() if not layer.isSpatial()]  # Such as the run's report.
    are_in_degrees = all(layer.crs() == wgs84() for layer in layers if layer.isSpatial())
    if layers and are_in_degrees and backdrop.is_empty(project, besides=[*layers, *tables]):
        backdrop.set_up(iface, view.bulk_of(layers))


def _stack(nodes: Sequence[core.QgsLayerTreeLayer], paths: Collection[Path], project: QgsProject) -> None:
    """In a group of their own, unless QGIS has made one."""
    root, group, first = project.layerTreeRoot(), cast(QgsLayerTreeGroup, nodes[0].parent()), min(paths)
    if group is root or len(group.findLayers()) > len(nodes):
        is_a_card = len(paths) > 1 and all(path.parent == first.parent for path in paths)
        group = _new_card_group(first.parent, project) if is_a_card else root.insertGroup(0, first.name)
    # The new nodes come first: a layer that has none for a moment is removed from the project.
    for node in sorted(nodes, key=lambda node: _rank_of(node.layer()), reverse=True):
        group.insertChildNode(0, _collapsed(cast(QgsVectorLayer, node.layer())))
    for node in nodes:
        cast(QgsLayerTreeGroup, node.parent()).removeChildNode(node)


def style_and_relate(layers: Sequence[QgsVectorLayer], project: QgsProject) -> None:
    """For the provider's layers."""
    by_file: dict[str, dict[str, QgsVectorLayer]] = {}
    for layer in layers:
        if (provider := provider_of(layer)) and provider.schema:
            styles.apply(layer, provider.schema)
            by_file.setdefault(str(provider.path), {})[provider.schema.name] = layer
    for own in by_file.values():
        _finish(own, project)


def _label_airports_once(folder: Path, project: QgsProject) -> None:
    """Symbols of the same airport cover each other, but their labels would stand side by side."""
    beside = open_layers(path_on(folder, Kind.AIRPORTS), project).get("airports")
    if beside and "waypoints" in open_layers(path_on(folder, Kind.WAYPOINTS), project):
        beside.setLabelsEnabled(False)


def lacking_files(path: Path, project: QgsProject) -> Callable[[], list[Path]]:
    """Gives, on any thread, the files that showing a file or a card would open by then."""
    group = _card_group(path, project)
    in_group = set(group.findLayerIds() if group else ())
    shown = [Path(Source.parse(layer.source()).path) for layer in own_layers(project) if layer.id() in in_group]

    def lacking() -> list[Path]:
        found = files_on(path, _MOST_ROUTES) if path.is_dir() else list(filter(Path.exists, [path]))
        return [file for file in found if not any(files.is_same(file, it) for it in shown)]

    return lacking


def add_card(folder: Path, project: QgsProject) -> list[QgsVectorLayer]:
    """One group. For a card that is open already, it adds the files that are new."""
    routes, group = stored_routes.paths_on(folder), _card_group(folder, project)
    made: dict[Path, dict[str, QgsVectorLayer]] = {}
    for path in lacking_files(folder, project)():
        try:
            made[path] = {name: _layer(path, name, _title(path, name), project) for name in loading.layer_names(path)}
        except EnigmaError as error:
            post(f"{error} The card was opened without it.")
    if len(routes) > _MOST_ROUTES:
        post(f"Only {_MOST_ROUTES} of the card's {len(routes)} routes were opened. Drop any other on the window.")
    for path, layers in made.items():
        group = group or _new_card_group(folder, project)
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
    ranks = [_rank_of(node.layer()) if node.layer() else 0 for node in group.findLayers()]
    above = 0 if name in ("route", "legs") else sum(rank < _FROM_THE_TOP.index(name) for rank in ranks)
    group.insertChildNode(min(above, len(group.children())), node := _collapsed(layer))
    return node


def _rank_of(layer: core.QgsMapLayer) -> int:
    name = Source.parse(layer.source()).layer
    return _FROM_THE_TOP.index(name) if name in _FROM_THE_TOP else 0


def _collapsed(layer: QgsVectorLayer) -> core.QgsLayerTreeLayer:
    node = core.QgsLayerTreeLayer(layer)
    node.setExpanded(False)
    return node


def _card_layers(card: Path, project: QgsProject) -> list[QgsVectorLayer]:
    return [layer for kind in CARD_NAMES for layer in open_layers(path_on(card, kind), project).values()]


def _new_card_group(folder: Path, project: QgsProject) -> QgsLayerTreeGroup:
    group = project.layerTreeRoot().insertGroup(0, f"Card {folder.resolve().name or folder}")
    group.setCustomProperty(_CARD_PROPERTY, True)
    return group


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


def open_cards(project: QgsProject) -> list[Path]:
    """The folders of which one of a card's three files is open."""
    paths = (Path(Source.parse(layer.source()).path) for layer in own_layers(project))
    return sorted({path.parent for path in paths if card_kind(path)})


def supply_facts(project: QgsProject, found: dict[str, airfield_facts.Facts] | None = None) -> None:
    """Without `found`, they are worked out on this thread."""
    for key, facts in (finder_of_facts(project)() if found is None else found).items():
        if isinstance(layer := project.mapLayer(key), QgsVectorLayer):
            airfield_facts.supply(layer, facts)


def finder_of_facts(project: QgsProject) -> Callable[[], dict[str, airfield_facts.Facts]]:
    """For each layer that labels airfields, by its id, from the runways and frequencies of its file or its card."""
    finders = {}
    by_file: dict[Path, dict[str, QgsVectorLayer]] = {}
    for layer in own_layers(project):
        if (provider := provider_of(layer)) and provider.schema:
            by_file.setdefault(provider.path, {})[provider.schema.name] = layer
    for path, layers in by_file.items():
        parts = by_file.get(path_on(path.parent, Kind.AIRPORTS), {}) if card_kind(path) else layers
        for layer in filter(None, map(layers.get, ("waypoints", "airports"))):
            if layer.labelsEnabled():
                finders[layer.id()] = airfield_facts.finder_for(layer, parts)
    return lambda: {key: find() for key, find in finders.items()}


def _finish(layers: dict[str, QgsVectorLayer], project: QgsProject) -> None:
    relations.set_up(layers, project)
    if {"airports", "waypoints"} <= set(layers):
        _leave_drawing_to_waypoints(layers["airports"])


def _leave_drawing_to_waypoints(airports: QgsVectorLayer) -> None:
    """Every airport is a waypoint too. Its own layer can still be identified, selected and edited."""
    airports.setRenderer(core.QgsNullSymbolRenderer())
    airports.setLabelsEnabled(False)
