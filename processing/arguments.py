"""A run's parameters, as the plugin's types."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterEnum,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant

from ..enigma_provider.card import altitude_offset
from ..enigma_provider.formats.airspace import Box
from ..enigma_provider.formats.waypoints import AltitudeOffset
from ..enigma_provider.intake.crs import DEFAULT_TOLERANCE, Reprojection
from ..enigma_provider.support.errors import EnigmaError
from ..enigma_provider.support.labels import label
from ..enigma_provider.support.report import Report


class Arguments:
    def __init__(
        self, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context

    def has(self, name: str) -> bool:
        value = self.parameters.get(name)
        return value is not None and value != "" and not (isinstance(value, QVariant) and value.isNull())

    def boolean(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context).strip()

    def number(self, name: str) -> float:
        return self.algorithm.parameterAsDouble(self.parameters, name, self.context)

    def type_name(self) -> str:
        """As it was typed, or as the list has it."""
        definition, given = (
            cast(QgsProcessingParameterEnum, self.algorithm.parameterDefinition("TYPE")),
            self.parameters.get("TYPE"),
        )
        is_index = type(given) is int and 0 <= given < len(definition.options())
        return definition.options()[cast(int, given)] if is_index else self.text("TYPE")

    def card(self) -> Path:
        folder = self.path("CARD")
        if not folder.is_dir():
            raise EnigmaError(f"{label('CARD')} is {folder}, which is no folder. Choose the card's folder.")
        return folder

    def option(self, name: str) -> int:
        return self.algorithm.parameterAsEnum(self.parameters, name, self.context)

    def path(self, name: str = "INPUT") -> Path:
        text = self.algorithm.parameterAsFile(self.parameters, name, self.context)
        if not text:
            raise EnigmaError(f"{label(name)} is empty. Choose a file or a folder for it.")
        return Path(text)

    def output_path(self, name: str = "OUTPUT") -> Path:
        text = self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)
        if not text:
            raise EnigmaError(f"{label(name)} is empty. Say where to write.")
        return Path(text)

    def destination(self, name: str) -> str:
        """An output as it was given: its path, or whatever else stands for it."""
        value = self.parameters.get(name)
        value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        return str(
            value.valueAsString(self.context.expressionContext())[0] if isinstance(value, QgsProperty) else value or ""
        )

    def target(self) -> Reprojection:
        if not self.algorithm.parameterDefinition("CRS"):
            return Reprojection()
        return Reprojection(
            self.algorithm.parameterAsCrs(self.parameters, "CRS", self.context), self.context.transformContext()
        )

    def tolerance(self) -> float:
        if not self.algorithm.parameterDefinition("TOLERANCE"):
            return DEFAULT_TOLERANCE
        return self.number("TOLERANCE") or DEFAULT_TOLERANCE

    def extent(self) -> list[Box] | None:
        if not self.has("EXTENT"):
            return None
        crs = self.algorithm.parameterAsExtentCrs(self.parameters, "EXTENT", self.context)
        rectangle = self.algorithm.parameterAsExtent(self.parameters, "EXTENT", self.context)
        return Reprojection(crs, self.context.transformContext()).boxes(rectangle)

    def offset(self, path: Path, report: Report) -> int:
        """The feet that a waypoint file adds to its altitudes."""
        return altitude_offset.offset_for(path, AltitudeOffset(self.option("ALTITUDE_OFFSET")), report)
