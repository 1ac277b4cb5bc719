"""A layer's features in a memory provider. QGIS opens layers on the window's thread, so they can be loaded ahead."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, cast

from qgis import core

from ..layers import schemas
from ..support import EnigmaError, Progress, in_bulk
from . import opened_layer
from .opened_layer import Document, State


class Loaded(NamedTuple):
    state: State
    opened: Document
    memory: core.QgsVectorDataProvider
    stamps: list[tuple[int, int]]  # Of its files, from before they were read.


Layer = tuple[Path, str]  # A file, and a layer's name in it.
Ahead = dict[Layer, Loaded]
_handed = threading.local()


def memory_provider(schema: schemas.Schema | None) -> core.QgsVectorDataProvider:
    definition = "None" if schema is None or schema.geometry == "NoGeometry" else f"{schema.geometry}?crs=EPSG:4326"
    options = core.QgsDataProvider.ProviderOptions()
    memory = cast(
        core.QgsVectorDataProvider, core.QgsProviderRegistry.instance().createProvider("memory", definition, options)
    )
    if schema is not None:
        memory.addAttributes(list(schema.qgis_fields()))
    return memory


def load(path: Path, name: str | None) -> Loaded:
    """Without a name, the file's first layer."""
    loaded = _current(path, name)
    _ahead().pop((path.absolute(), name or ""), None)
    return loaded or _read(path, name, Progress())


def state_of(path: Path, name: str | None) -> State:
    loaded = _current(path, name)
    return loaded.state if loaded else opened_layer.state_of(path, name)


def _current(path: Path, name: str | None) -> Loaded | None:
    """Another run may have written since it was read."""
    loaded = _ahead().get((path.absolute(), name or ""))
    return loaded if loaded and loaded.stamps == _stamps(path, name) else None


def _stamps(path: Path, name: str | None) -> list[tuple[int, int]]:
    with suppress(OSError):
        return [(it.st_size, it.st_mtime_ns) for it in map(Path.stat, opened_layer.origins_of(path, name))]
    return []


def layer_names(path: Path) -> list[str]:
    return [name for file, name in _ahead() if file == path.absolute()] or opened_layer.layer_names(path)


@in_bulk()
def _read(path: Path, name: str | None, progress: Progress) -> Loaded:
    # Taken first, so that a change during reading counts as a change.
    stamps, state = _stamps(path, name), opened_layer.state_of(path, name)
    opened = opened_layer.open_layer(path, name)
    schema = opened.data.schema
    opened.data.fill(memory := memory_provider(schema), progress)
    if schema is schemas.AIRSPACES:
        memory.createSpatialIndex()  # For points, building it would cost more than it ever saves.
    return Loaded(state if name else state + opened_layer.state_of(path, schema.name)[1:], opened, memory, stamps)


def layers_ahead(layers: Iterable[Layer], progress: Progress) -> Ahead:
    """On another thread, for the window's. Empty if one fails: the window then finds that too, and says so."""
    try:
        ahead = {(path.absolute(), name): _read(path, name, progress) for path, name in layers}
    except EnigmaError:
        return {}
    finally:
        opened_layer.forget()
    for loaded in ahead.values():
        loaded.memory.moveToThread(core.QgsApplication.instance().thread())
    return ahead


def files_ahead(find_files: Callable[[], Iterable[Path]], progress: Progress) -> Ahead:
    """All their layers."""
    ahead: Ahead = {}
    with suppress(EnigmaError):
        for path in find_files():
            progress.update()
            ahead.update(layers_ahead([(path, name) for name in opened_layer.layer_names(path)], progress))
    return ahead


@contextmanager
def handing_over(ahead: Ahead) -> Iterator[None]:
    """The layers that are opened or reloaded inside take these, and read no file. The rest is dropped."""
    outer, _handed.ahead = _ahead(), ahead
    try:
        yield
    finally:
        _handed.ahead = outer
        ahead.clear()


def _ahead() -> Ahead:
    return getattr(_handed, "ahead", {})
