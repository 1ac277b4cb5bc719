"""Saves edits through the card's builder. A record that was not edited keeps its bytes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from qgis.core import QgsFeature, QgsGeometry

from ..card.build.builder import Destination
from ..card.build.exports import built_for_export
from ..card.history import saving
from ..layers import schemas
from ..layers.crs import wgs84
from ..layers.features import part_of
from ..layers.inputs import Input, plain
from ..layers.layer_data import LayerData
from ..model import Holds, Site
from ..support import WARNING, EnigmaError, FieldError, Finding, Progress, Report, Topic, field_label
from ..tables.parts import Part, Settings, SourceFile
from ..values.codes import BOTH_LEVELS

# Warnings that mean the file would not hold what the user entered.
_LOSSES = (Topic.CUT, Topic.UNREADABLE, Topic.DROPPED, Topic.IDENTIFIER)
_MOST_REASONS = 5
GEOMETRY = "$geometry"
# A form is filled in before the shape is final.
_STAND_INS = {"Point": "POINT(0 0)", "MultiPolygon": "POLYGON((0 0, 1 0, 1 1, 0 0))"}
R = TypeVar("R", bound=Hashable)


@dataclass
class Edits:
    attributes: dict[int, dict[int, Any]] = field(default_factory=dict)
    geometries: dict[int, QgsGeometry] = field(default_factory=dict)
    deleted: set[int] = field(default_factory=set)
    added: list[QgsFeature] = field(default_factory=list)


class Saved(NamedTuple):
    changed: dict[int, QgsFeature]  # Features as the file now holds them, by id.
    added: list[QgsFeature]
    renumbered: dict[int, int]  # A route's seq, by id.
    report: Report


class Editor(ABC, Generic[R]):
    """Holds a file's records by feature id. Ids count from 1 and are never reused, as in a memory layer."""

    schema: schemas.Schema

    def __init__(self, count: int) -> None:
        self._next_id = count + 1
        self.written: list[Path] = []  # By the last save.

    @cached_property
    def _records(self) -> dict[int, R]:
        return dict(enumerate(self._as_read(), 1))

    @abstractmethod
    def _as_read(self) -> Iterable[R]: ...

    @abstractmethod
    def _encode(self, part: Part, settings: Settings) -> list[R]: ...

    @abstractmethod
    def _decode(self, records: list[R]) -> LayerData: ...

    @abstractmethod
    def _files(self, path: Path, after: dict[int, R], report: Report) -> dict[Path, bytes]:
        """The new content of the file, and of any that must follow it. May refuse to replace `_records` by `after`."""

    def _with_unedited(self, old: R, new: R, fields: set[str]) -> R:
        """What the layer cannot show exactly keeps its bytes. `fields` are the edited ones, and maybe GEOMETRY."""
        return new

    def _arrange(self, after: dict[int, R], edited: dict[int, QgsFeature]) -> dict[int, R]:
        """The records in the file's order."""
        return after

    def _refuse_clash(self, path: Path, fid: int, record: R) -> None:
        """Raises a `FieldError` if the record cannot stand beside the others."""
        return

    def save(self, path: Path, edits: Edits) -> Saved:
        before = self._records
        changed = sorted((edits.attributes.keys() | edits.geometries.keys()) - edits.deleted)
        if unknown := [fid for fid in (*changed, *edits.deleted) if fid not in before]:
            raise EnigmaError(
                f"The file has no feature {unknown[0]} any more: it was changed or deleted elsewhere. Discard the "
                "edits, and make them again."
            )
        edited = {fid: self._changed(fid, feature, edits) for fid, feature in self._features(before, changed).items()}
        added = list(range(self._next_id, self._next_id + len(edits.added)))
        edited.update((fid, self._new(fid, feature)) for fid, feature in zip(added, edits.added))

        report = Report()
        # A route's seq is a record's place in the file, and no part of its bytes.
        rewritten = {fid: feature for fid, feature in edited.items() if self._edited(fid, edits) != {"seq"}}
        encoded = self._encoded(path, list(rewritten.values()), report) if rewritten else []
        _refuse_losses(report)
        if len(encoded) != len(rewritten):
            raise EnigmaError("A feature has several points or values. Make each a feature of its own.")
        after = {fid: record for fid, record in before.items() if fid not in edits.deleted}
        for fid, record in zip(rewritten, encoded):
            after[fid] = self._with_unedited(before[fid], record, self._edited(fid, edits)) if fid in before else record
        after = self._arrange(after, edited)

        contents = self._files(path, after, report)
        saving.of_edit(saving.Edit(f"Saved edits of {path.name}", contents), report)(report.progress)
        self._records, self._next_id, self.written = after, self._next_id + len(added), list(contents)
        changed_features, added_features = self._features(after, changed), self._features(after, added)
        return Saved(changed_features, list(added_features.values()), self._route_numbers(), report)

    def refused_fields(self, path: Path, feature: QgsFeature) -> set[str]:
        """Those of a feature's fields that saving would refuse."""
        trial = self._with_own_fields(feature.id(), feature)
        if stand_in := _STAND_INS.get(self.schema.geometry):
            trial.setGeometry(QgsGeometry.fromWkt(stand_in))
        report, fields = Report(), set()
        try:
            for record in self._encoded(path, [trial], report):
                self._refuse_clash(path, feature.id(), record)
        except EnigmaError as error:
            fields = {error.field} if isinstance(error, FieldError) else set()
        return fields.union(finding.remedy.field for finding in _losses(report))

    def take_ids_from(self, older: Editor[R]) -> tuple[list[int], Saved]:
        """For a file that has changed: records that have not keep their ids. Gives the ids that are gone."""
        free: dict[R, list[int]] = {}
        for fid, record in reversed(older._records.items()):
            free.setdefault(record, []).append(fid)
        self._records, self._next_id = {}, older._next_id
        for record in self._as_read():
            if free.get(record):
                self._records[free[record].pop()] = record
            else:
                self._records[self._next_id] = record
                self._next_id += 1
        added = list(self._features(self._records, range(older._next_id, self._next_id)).values())
        return [fid for fids in free.values() for fid in fids], Saved({}, added, self._route_numbers(), Report())

    def _route_numbers(self) -> dict[int, int]:
        return {fid: seq for seq, fid in enumerate(self._records, 1)} if self.schema is schemas.ROUTE else {}

    def _encoded(self, path: Path, features: list[QgsFeature], report: Report) -> list[R]:
        has_geometry = self.schema.geometry != "NoGeometry"
        source = Input(path.name, self.schema.qgis_fields(), lambda _: features, len(features), wgs84(), has_geometry)
        holds = Holds.WAYPOINTS if self.schema is schemas.ROUTE else Holds(self.schema.name)
        return self._encode(part_of(source, holds).taken_as(holds), Settings(report))

    def _new_values(self, fid: int, edits: Edits) -> dict[str, Any]:
        names = self.schema.names
        return {names[index]: value for index, value in edits.attributes.get(fid, {}).items() if index < len(names)}

    def _edited(self, fid: int, edits: Edits) -> set[str]:
        fields = set(self._new_values(fid, edits))
        return fields | {GEOMETRY} if fid in edits.geometries else fields

    def _features(self, records: dict[int, R], ids: Sequence[int]) -> dict[int, QgsFeature]:
        data = self._decode([records[fid] for fid in ids])
        features = {fid: QgsFeature(feature) for fid, feature in zip(ids, data.features(Progress()))}
        if self.schema is schemas.ROUTE:
            for seq, fid in enumerate(records, 1):
                if fid in features:
                    features[fid]["seq"] = seq
        return features

    def _changed(self, fid: int, feature: QgsFeature, edits: Edits) -> QgsFeature:
        values = self._new_values(fid, edits)
        for derived, origin in schemas.DERIVED.items():
            if derived in values and origin not in values and plain(values[derived]) != plain(feature[derived]):
                remedy = f"Edit {field_label(origin)} instead."
                raise EnigmaError(f"Feature {fid}: {field_label(derived)} is derived. {remedy}")
        for name, value in values.items():
            feature[name] = value
        for derived in schemas.DERIVED.keys() & self.schema.names:
            feature[derived] = None
        if fid in edits.geometries:
            feature.setGeometry(edits.geometries[fid])
        feature.setId(fid)
        return feature

    def _with_own_fields(self, fid: int, given: QgsFeature) -> QgsFeature:
        """A copy that has just the fields of the file."""
        feature, count = QgsFeature(self.schema.qgis_fields(), fid), len(self.schema.fields)
        feature.setAttributes([*given.attributes(), *[None] * count][:count])
        feature.setGeometry(given.geometry())
        return feature

    def _new(self, fid: int, given: QgsFeature) -> QgsFeature:
        feature = self._with_own_fields(fid, given)
        for derived, origin in schemas.DERIVED.items():
            if derived in self.schema.names and plain(feature[origin]) is None and plain(feature[derived]) is not None:
                remedy = f"Fill in {field_label(origin)}."
                raise EnigmaError(f"A new feature has {field_label(derived)}, which is only derived. {remedy}")
        if "level" in self.schema.names and not plain(feature["level"]):
            feature["level"] = BOTH_LEVELS
        return feature


def built_sites(part: Part, settings: Settings, offset: int = 0) -> list[Site]:
    """Identifiers that clash are the editor's to refuse, so the builder leaves them."""
    given = [SourceFile(part.name, [part])]
    return built_for_export(given, settings, Destination(offset, may_repeat_idents=True)).sites


def _losses(report: Report) -> list[Finding]:
    return [finding for finding in report.findings if finding.severity != WARNING or finding.topic in _LOSSES]


def _refuse_losses(report: Report) -> None:
    if reasons := list(map(str, _losses(report))):
        more = f" There are {len(reasons) - _MOST_REASONS} more." if len(reasons) > _MOST_REASONS else ""
        raise EnigmaError(
            f"The format cannot hold these edits as they are. This is what would become of them: "
            f"{' '.join(reasons[:_MOST_REASONS])}{more}"
        )
