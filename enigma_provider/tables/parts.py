"""The parts of a file, such as its sheets, folders or layers: what each holds, and the settings to read it with."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from ..formats.mapping import Mapping, Mappings
from ..formats.packed_card import PackedCard
from ..formats.probe import Reading
from ..formats.registry import Format
from ..formats.sheet import AREA, LINE, POINT, NamedSheet, Sheet, Wanted, shape_of
from ..geometry import wkb
from ..model import Airfield, Airspace, Choice, Dataset, Holds
from ..model.notam import Notam
from ..support import Provenance, Report, as_text, key_of
from ..values.choices import DEFAULT_TOLERANCE
from ..values.quantities import tidy
from ..values.units import Floats
from .account import Ledger
from .columns import field_names, headers, recognition
from .columns.picks import position_in, scalars
from .questions import Questions

_AIRPORTS_IN_NAME = re.compile(r"airport|airfield|aerodrom|flugpl|vliegveld")
# In German and Dutch, a runway's width and length have the names of latitude and longitude.
_ALSO_A_WIDTH = ("breite", "breedte")
# For rows of longitude and latitude, the codes of the countries within so many degrees of each. QGIS supplies it.
CountriesAt = Callable[[Floats, float], list[list[str]]]


@dataclass
class Part:
    """One thing that a source holds: a sheet, a folder, a layer, or a known format's records of one kind."""

    name: str  # As in PATH|layername=NAME.
    holds: Holds
    source: Provenance
    count: int  # Negative where it is not known.
    # One of these two is set. `load` takes a table of `field_names.py`, and the geometry that is wanted.
    load: Callable[[str, Wanted | None, Settings], Sheet] | None = None
    records: Dataset | None = None
    complaints: Report | None = None  # Of its reader or provider.
    file_complaints: Report | None = None  # Those that concern all the parts of its file.
    closed_lines: Sequence[str] = ()
    is_as_told: bool = False  # The user has said what it holds, by the parameter that it was given for.
    is_filtered: bool = False
    is_own: bool = False  # Its columns are those of the plugin's own reader.
    is_repeat: bool = False  # Another part of the file has all that this one has.
    is_text: bool = False  # QGIS has decoded it.
    may_mix_shapes: bool = False
    mapping: Mapping | None = None
    shares_mapping: bool = False  # With other parts of its file, which may hold other things.
    packed: PackedCard | None = None  # Where its file is the GeoPackage of a card.

    @staticmethod
    def of_sheet(found: NamedSheet, source: Provenance) -> Part:
        sheet, shape = found.sheet, found.shape or found.sheet.usual_shape
        holds = found.holds or what_it_holds(found.name, sheet.header, shape, sheet.columns)
        if len(sheet.header) > 1 and not any(sheet.header):
            holds = Holds.UNKNOWN  # Even with outlines, until a mapping names its columns.
        part = Part(found.name, holds, source, len(sheet.ids), lambda *_: sheet, complaints=found.complaints)
        return replace(part, closed_lines=closed_lines(sheet), may_mix_shapes=found.may_mix_shapes)

    def loaded(self, kind: str, shape: Wanted | None, settings: Settings) -> Sheet:
        return self.load(kind, shape, settings) if self.load else Sheet([], [], [])

    @property
    def notams(self) -> list[Notam]:
        return self.records.notams if self.records else []

    def taken_as(self, holds: Holds) -> Part:
        return replace(self, holds=holds, is_as_told=True)


class SourceFile(NamedTuple):
    """The parts of one file, which may have been in a folder or a zip. A layer stands for a file of one part."""

    label: str  # Its path inside the folder or zip, and else its name.
    parts: list[Part]
    path: Path = Path()
    entry: Format | None = None


def parts_of(dataset: Dataset, reading: Reading) -> list[Part]:
    parts = []
    for holds in dataset.holds:
        own, complaints = Dataset(dataset.airspaces, notams=dataset.notams), reading.report
        if holds is Holds.ROUTE and dataset.route:
            own = Dataset(sites=list(filter(None, dataset.route.points)))
            complaints = dataset.route.complaints or complaints
        elif holds is not Holds.AIRSPACE:
            kept = [holds is Holds.WAYPOINTS or isinstance(site, Airfield) for site in dataset.sites]
            own = Dataset(sites=list(compress(dataset.sites, kept)), keys=list(compress(dataset.keys or (), kept)))
            own.further = dataset.further if holds is Holds.WAYPOINTS else {}
        part = Part(
            holds.value, holds, reading.source, len(own.airspaces or own.sites or own.notams), None, own, complaints
        )
        part.is_repeat = holds is Holds.AIRPORTS and Holds.WAYPOINTS in dataset.holds
        parts.append(part)
    return parts


def closed_lines(sheet: Sheet) -> list[str]:
    """The names of the lines that end where they start. Each may be an airspace that was drawn as a line."""
    rings = wkb.to_rings([item if shape_of(item) == LINE else None for item in sheet.geometries or ()])
    is_closed = (rings.points[rings.starts[:-1]] == rings.points[rings.starts[1:] - 1]).all(axis=1)
    rows = dict.fromkeys(rings.owners[is_closed & (rings.lengths > 3)].tolist())
    names = next((column for name, column in zip(sheet.header, sheet.columns) if key_of(name) == "name"), None)
    return [(names and as_text(names[row])) or f"{sheet.id_word} {sheet.ids[row]}" for row in rows]


def what_it_holds(
    name: str, header: Sequence[str], shape: str | None, columns: Sequence[Sequence[object]] = ()
) -> Holds:
    """`shape` is that of its geometry, where it has any."""
    if shape == AREA:
        return Holds.AIRSPACE
    header = headers.with_own_names(header)
    identify = partial(recognition.identify, names=header)
    (known, points), (_, runways) = identify(field_names.POINTS), identify(field_names.RUNWAYS)
    (_, radios), (_, sections) = identify(field_names.FREQUENCIES), identify(field_names.SECTIONS)
    is_runways = {"airport", "runway"} <= set(runways)
    if shape == LINE:
        return Holds.RUNWAYS if is_runways else Holds.LEGS if "from_ident" in header else Holds.LINES
    is_placed = {"latitude", "longitude"} <= set(points)
    if is_placed and is_runways and "runway" in points and "name" not in points:
        is_placed = key_of(header[points["latitude"].main]) not in _ALSO_A_WIDTH
    if is_placed and columns and (both := points["latitude"]).indexes == points["longitude"].indexes:
        # A "position" is also a rank, or a controller's post.
        is_placed = any(
            position_in(tidy(value), at) for value in scalars(list(columns[both.main][:100])) for at in (False, True)
        )
    if shape == POINT or is_placed:
        if known and "route" in points and {"route_point_id", "track_seg_point_id"} & set(header):
            return Holds.ROUTE if "route_point_id" in header else Holds.TRACK
        if "seq" in points and ("seq" in header or "route" in name.lower()):
            return Holds.ROUTE
        are_airports = known.are_airports if known else _AIRPORTS_IN_NAME.search(name.lower())
        return Holds.AIRPORTS if are_airports else Holds.WAYPOINTS
    has_half_a_position = ("latitude" in points) != ("longitude" in points)
    if {"airport", "freq_mhz"} <= set(radios) and "runway" not in points and not has_half_a_position:
        return Holds.FREQUENCIES
    if is_runways and (len(runways) > 2 or "runway" in points):
        return Holds.RUNWAYS
    return Holds.SECTIONS if "airport" in sections and {"text", "data"} & set(sections) else Holds.UNKNOWN


@dataclass
class Settings:
    report: Report
    tolerance: float = DEFAULT_TOLERANCE
    choice: Choice = field(default_factory=Choice)
    ledgers: list[Ledger] = field(default_factory=list)
    tables: list[Questions] = field(default_factory=list)  # One for each table that was read, or was refused.
    mappings: Mappings = field(default_factory=Mappings)
    countries_at: CountriesAt | None = None
    today: date | None = None  # If not the real day.
    own_areas: Sequence[Airspace] = ()  # The pilot's, which a briefing must not take over.
    _taken_in: list[Report] = field(default_factory=list)

    def take_in_once(self, complaints: Report | None, source: Provenance) -> None:
        """The parts of one file share their reader's report, which joins the run's once."""
        if complaints is not None and complaints not in self._taken_in:
            self._taken_in.append(complaints)
            self.report.take_in(complaints, source)
