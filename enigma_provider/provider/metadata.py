"""Registers the data provider, and tells QGIS how to take its sources apart."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, cast

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsDataProvider,
    QgsFeedback,
    QgsProviderMetadata,
    QgsProviderRegistry,
    QgsProviderSublayerDetails,
    QgsReadWriteContext,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread

from ..support import packages
from .notices import notices
from .uri import PROVIDER_KEY, Source


class _Metadata(QgsProviderMetadata):
    provider_class: Callable[..., QgsDataProvider | None]
    sublayers_of: Callable[[str], list[QgsProviderSublayerDetails]] | None = None

    def __init__(self) -> None:
        super().__init__(PROVIDER_KEY, "Enigma EFIS files", lambda *arguments: self.provider_class(*arguments))  # type: ignore[arg-type]

    def querySublayers(  # type: ignore[override]
        self, uri: str, flags: Qgis.SublayerQueryFlags | None = None, feedback: QgsFeedback | None = None
    ) -> list[QgsProviderSublayerDetails]:
        """The Browser asks about every file, from threads of its own, and has the plugin's items already.

        The capability is not declared: with it, `iface.addVectorLayer` would open a dialog in a script.
        """
        is_browsing = QThread.currentThread() != QgsApplication.instance().thread()
        if is_browsing or (flags and flags & Qgis.SublayerQueryFlag.FastScan) or self.sublayers_of is None:
            return []
        return self.sublayers_of(uri)

    def decodeUri(self, uri: str) -> dict[str, Any]:
        source = Source.parse(uri)
        return {"path": source.path, "layerName": source.layer, **({"subset": source.subset} if source.subset else {})}

    def encodeUri(self, parts: dict[str, Any]) -> str:
        return str(Source(parts.get("path") or "", parts.get("layerName") or None, parts.get("subset") or ""))

    def absoluteToRelativeUri(self, uri: str, context: QgsReadWriteContext) -> str:
        source = Source.parse(uri)
        return str(source._replace(path=context.pathResolver().writePath(source.path)))

    def relativeToAbsoluteUri(self, uri: str, context: QgsReadWriteContext) -> str:
        source = Source.parse(uri)
        return str(source._replace(path=context.pathResolver().readPath(source.path)))


@cache
def _provider_class() -> Callable[..., QgsDataProvider]:
    """Imported for the first layer, and kept for those that are opened after the plugin is unloaded."""
    from .data_provider import EnigmaDataProvider

    return EnigmaDataProvider


def _new_provider(*arguments: object) -> QgsDataProvider | None:
    if problem := packages.problem():
        notices.posted.emit(problem)
        return None
    return _provider_class()(*arguments)


def _sublayers_of(uri: str) -> list[QgsProviderSublayerDetails]:
    if packages.problem():
        return []
    from . import sublayers

    found = sublayers.of_source(Source.parse(uri))
    notices.offered.emit([details.uri() for details in found])
    return found


def register() -> None:
    """QGIS cannot unregister a provider, so a plugin that is loaded again takes over the first registration."""
    registry = QgsProviderRegistry.instance()
    metadata = registry.providerMetadata(PROVIDER_KEY)
    if metadata is None:
        metadata = _Metadata()
        registry.registerProvider(metadata)
        sip.transferto(metadata, metadata)  # Keeps the Python object alive for as long as QGIS keeps its own.
    cast(_Metadata, metadata).provider_class = _new_provider
    cast(_Metadata, metadata).sublayers_of = _sublayers_of
    notices.replaced.connect(notices.follow)


def withdraw() -> None:
    """Layers that are open keep working, and QGIS is offered no further ones."""
    cast(_Metadata, QgsProviderRegistry.instance().providerMetadata(PROVIDER_KEY)).sublayers_of = None
    notices.replaced.disconnect(notices.follow)
