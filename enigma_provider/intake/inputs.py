"""What an export is given: its inputs, and the settings of the run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
)

from ..card.choosing import Choice
from ..formats.csv_table import CsvTable
from ..support.report import Report
from .account import Ledger
from .crs import DEFAULT_TOLERANCE


@dataclass
class Sheet:
    """An input's cells as they came, before any has a meaning. Every kind of input becomes one."""

    header: list[str]
    columns: list[Sequence[Any]]
    ids: list[int]
    id_word: str = "line"
    geometries: list[bytes | None] | None = None  # Well-known binary.
    decimal_mark: str | None = None  # Where the format fixes it.

    @staticmethod
    def of_table(table: CsvTable, id_word: str = "line") -> Sheet:
        columns: list[list[Any]] = [[] for _ in table.header]
        for start in range(0, len(table.rows), 256):  # So many stay in the processor's cache.
            for column, cells in zip(columns, zip(*table.rows[start : start + 256])):
                column += cells
        return Sheet(table.header, list(columns), table.lines, id_word)

    def take(self, rows: Sequence[int]) -> Sheet:
        return replace(
            self,
            columns=[[column[row] for row in rows] for column in self.columns],
            ids=[self.ids[row] for row in rows],
            geometries=self.geometries and [self.geometries[row] for row in rows],
        )


@dataclass
class Input:
    """What an export needs of a layer or of a part of a file. It can be used on another thread than the layer's."""

    name: str
    fields: QgsFields | None = None
    features: Callable[[QgsFeatureRequest], Iterable[QgsFeature]] | None = None
    count: int = 0  # Negative where it is not known.
    crs: QgsCoordinateReferenceSystem | None = None  # None for WGS 84.
    has_geometry: bool = False
    # A text table that the plugin reads itself, since QGIS misreads many as they are saved.
    text_file: Path | None = None
    encoding: str | None = None
    is_text: bool = False
    # The file and layer for GDAL, which can read the values of mixed fields that QGIS cannot.
    ogr_layer: tuple[str, str | None] | None = None
    expressions: Mapping[str, str] = field(default_factory=dict)  # By role; empty where the parameter is.
    expression_context: QgsExpressionContext | None = None
    name_in_report: bool = False
    is_part: bool = False  # Filtered, or a selection.
    path: Path | None = None  # The file that it comes from.
    sheet: Callable[[Report], Sheet] | None = None  # In place of `features`, where the plugin has read the file.
    is_own: bool = False  # Its columns are those of the plugin's own reader.
    complaints: Report | None = None  # Of its reader or provider.
    file_complaints: Report | None = None  # Those that concern all the parts of its file.
    # Compares what QGIS gave with the file. It takes the count of features.
    second_look: Callable[[int, Report], None] | None = None


@dataclass
class Settings:
    report: Report
    transform_context: QgsCoordinateTransformContext | None = None
    tolerance: float = DEFAULT_TOLERANCE
    choice: Choice = field(default_factory=Choice)
    ledgers: list[Ledger] = field(default_factory=list)
    heard: list[Report] = field(default_factory=list)

    def hear(self, complaints: Report | None, file_name: str) -> None:
        """The layers of one file share their reader's report, which joins the run's once."""
        if complaints is not None and complaints not in self.heard:
            self.heard.append(complaints)
            self.report.take_in(complaints, file_name)
