"""A run's parameters, as the plugin's types."""

from __future__ import annotations

import json
import re
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

from qgis import core
from qgis.PyQt.QtCore import QVariant

from ..enigma_provider.layers.crs import Reprojection
from ..enigma_provider.model import Box
from ..enigma_provider.sources.locations import as_typed
from ..enigma_provider.support import EnigmaError, label, refused
from ..enigma_provider.support.text import from_first_line
from ..enigma_provider.values.choices import DEFAULT_TOLERANCE
from .parameters import ITEM_VALUES

_TYPED_EXTENT = re.compile(r"\s*([-+]?\d+\.?\d*)\s*,\s*([-+]?\d+\.?\d*)\s*,")


class Arguments(NamedTuple):
    algorithm: core.QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: core.QgsProcessingContext

    def has(self, name: str) -> bool:
        value = self.parameters.get(name) if self.algorithm.parameterDefinition(name) else None
        return value is not None and value != "" and not (isinstance(value, QVariant) and value.isNull())

    def boolean(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context).strip()

    def lines(self, name: str) -> str:
        return from_first_line(self.algorithm.parameterAsString(self.parameters, name, self.context))

    def json(self, name: str) -> str:
        """A script may give the value itself, in place of its text."""
        value = self.parameters.get(name)
        return json.dumps(value, default=str) if isinstance(value, dict) else self.text(name)

    def number(self, name: str) -> float:
        return self.algorithm.parameterAsDouble(self.parameters, name, self.context)

    def day(self, name: str) -> date | None:
        text = self.text(name)
        try:
            return datetime.strptime(text[:10], "%Y-%m-%d").date() if text else None
        except ValueError:
            raise refused(name, text, 'which is no date. Write it as "2026-03-19".') from None

    def type_name(self) -> str:
        """As it was typed, or as the list has it."""
        definition, given = self.algorithm.parameterDefinition("TYPE"), self.parameters.get("TYPE")
        options = definition.options() if isinstance(definition, core.QgsProcessingParameterEnum) else []
        return options[given] if type(given) is int and 0 <= given < len(options) else self.text("TYPE")

    def card(self) -> Path:
        folder = self.path("CARD")
        if not folder.is_dir():
            raise EnigmaError(
                f"{label('CARD')} is {folder}, which is no folder. Put the card back in, or choose its folder."
            )
        return folder

    def option(self, name: str) -> int:
        return self.algorithm.parameterAsEnum(self.parameters, name, self.context)

    def path(self, name: str = "INPUT") -> Path:
        text = self.algorithm.parameterAsFile(self.parameters, name, self.context)
        if not text:
            raise EnigmaError(f"{label(name)} is empty. Choose a file or a folder for it.")
        return Path(as_typed(text))

    def output_path(self, name: str = "OUTPUT") -> Path:
        text = self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)
        if not text:
            raise EnigmaError(f"{label(name)} is empty. Say where to write.")
        return Path(as_typed(text))

    def destination(self, name: str) -> str:
        """An output as it was given: its path, or whatever else stands for it."""
        value = self.parameters.get(name)
        value = value.sink if isinstance(value, core.QgsProcessingOutputLayerDefinition) else value
        return str(self.evaluated(value) or "")

    def evaluated(self, value: object) -> object:
        context = self.context.expressionContext()
        return value.valueAsString(context)[0] if isinstance(value, core.QgsProperty) else value

    def target(self) -> Reprojection:
        """WGS 84 where the algorithm has no CRS."""
        crs = self.algorithm.parameterAsCrs(self.parameters, "CRS", self.context)
        return Reprojection(crs, self.context.transformContext())

    def tolerance(self) -> float:
        return self.number("TOLERANCE") or DEFAULT_TOLERANCE

    def extent(self) -> list[Box] | None:
        if not self.has("EXTENT"):
            return None
        crs = self.algorithm.parameterAsExtentCrs(self.parameters, "EXTENT", self.context)
        rectangle = self.algorithm.parameterAsExtent(self.parameters, "EXTENT", self.context)
        typed = _TYPED_EXTENT.match(text := str(self.evaluated(self.parameters["EXTENT"])))
        if typed and re.search(r"\[.*\S.*\]", text) and not crs.isValid():
            raise refused("EXTENT", text, "whose CRS is not known. Give one such as [EPSG:4326].")
        # QGIS would swap the edges of a box across the date line, and give the rest of the world.
        if typed and (crs.isGeographic() or not crs.isValid()) and float(typed[1]) - float(typed[2]) > 180:
            rectangle.setXMinimum(float(typed[1]))
            rectangle.setXMaximum(float(typed[2]) + 360)
        return Reprojection(crs, self.context.transformContext()).boxes(rectangle)

    def item_values(self) -> dict[str, str]:
        """What was typed for an item of the pilot's own, by parameter."""
        return {name: self.type_name() if name == "TYPE" else self.text(name) for name in ITEM_VALUES}
