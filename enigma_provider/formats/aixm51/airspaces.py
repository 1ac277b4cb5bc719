"""Airspaces, with their volumes and their layers of classes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...model import Frequency
from ...support import LimitError, Remark, Topic
from ...values.icao_regions import country_of
from ...values.quantities import parse_whole
from ..official import corners, times
from ..official.account import Account, BadRecord
from ..official.drafts import Draft, LimitParts, Operation, Outline, Step
from ..official.heights import NO_HEIGHTS, Heights
from ..official.measures import failure_of, metres_of
from ..xml.xml_tree import Element
from .features import Feature
from .gml import Geometry, Link, Segment, link_in

_REGIONS = ("FIR", "FIR_P", "UIR", "UIR_P")
_STATES = {"AVBL_FOR_ACTIVATION": "may be active", "INACTIVE": "not active", "ACTIVE": "", "IN_USE": ""}


class _Volume(NamedTuple):
    operation: Operation
    heights: Heights
    line: int
    patches: Sequence[Sequence[Sequence[Segment]]] = ()
    width: float = 0  # Of a corridor, whose centre line is the only ring.
    link: Link | None = None
    takes_limits: bool = False  # Of the airspace that it links to.
    failure: str = ""


def read(feature: Feature, element: Element, geometry: Geometry, account: Account) -> tuple[Draft, list[_Volume]]:
    name, designator, code, local_type = map(feature.text, ("name", "designator", "type", "localType"))
    draft = Draft(account.at(feature.line), name, designator, code, local_type)
    draft.code = draft.code or next((it.text.strip() for it in element.below("suaType")), "")
    is_indicator = feature.text("designatorICAO").upper() == "YES" or draft.code.upper() in _REGIONS
    draft.country = country_of(draft.designator) if is_indicator else ""
    components = [it for holder in element.all("geometryComponent") for it in holder.children]
    components.sort(key=lambda it: (it.value("operation") != "BASE", parse_whole(it.value("operationSequence")) or 0))
    volumes = [
        _volume(volume, component.value("operation").upper(), draft, geometry)
        for component in components
        for volume in component.below("AirspaceVolume")
    ]
    for layer_class in (it for holder in element.all("class") for it in holder.children):
        letter = layer_class.value("classification").rpartition(":")[2]
        for levels in list(layer_class.below("AirspaceLayer")) or [layer_class]:
            layer = Draft(draft.origin, airspace_class=letter)
            layer.heights = layer.read_heights(_limit(levels, "lower"), _limit(levels, "upper"))
            layer.times = times.joined(*_periods(layer_class))
            draft.layers.append(layer)
    if len(draft.layers) == 1 and draft.layers[0].heights == NO_HEIGHTS and not draft.layers[0].unreadable:
        draft.notes += [f"class only {it.times}" for it in draft.layers if it.times]
        draft.airspace_class, draft.layers = draft.layers[0].airspace_class, []
    activations = [it for holder in element.all("activation") for it in holder.children]
    draft.times = times.joined(*map(_times, activations))
    draft.notes += [it.value("activity").rpartition(":")[2] for it in activations]
    draft.notes += [
        note.text for holder in element.all("annotation") for note in holder.below("note") if note.text.strip()
    ]
    return draft, volumes


def _limit(element: Element, side: str) -> LimitParts:
    """A layer's FLOOR and CEILING are its airspace's, which it takes where it has none."""
    given = element.first(f"{side}Limit")
    if given is None or given.text.strip().upper() in ("FLOOR", "CEILING"):
        return "", "", ""
    return given.text.strip(), given.attributes.get("uom", ""), element.value(f"{side}LimitReference")


def _volume(element: Element, code: str, draft: Draft, geometry: Geometry) -> _Volume:
    operation = Operation.ADD if code in ("BASE", "") else Operation.of(code, draft.remarks)
    heights = draft.read_heights(_limit(element, "lower"), _limit(element, "upper"))
    draft.read_second_limits(_limit(element, "minimum"), _limit(element, "maximum"))
    volume = _Volume(operation, heights, element.line)
    try:
        if patches := [patch for holder in element.all("horizontalProjection") for patch in geometry.rings(holder)]:
            return volume._replace(patches=patches)
        centre_line, width = element.first("centreline"), element.first("width") or element
        if centre_line and (segments := geometry.curve(centre_line)):
            metres = metres_of(width.text.strip(), width.attributes.get("uom", ""), "width")
            return volume._replace(patches=[[segments]], width=metres)
    except BadRecord as fault:
        return volume._replace(failure=failure_of(fault, element.line))
    for dependency in element.below("AirspaceVolumeDependency"):
        link = next(map(link_in, dependency.all("theAirspace")), None)
        return volume._replace(link=link, takes_limits=dependency.value("dependency").upper() != "HORZ_PROJECTION")
    return volume


def _periods(holder: Element) -> list[str]:
    periods = []
    for sheet in holder.below("Timesheet"):
        start, end = (
            times.Moment(*map(sheet.value, (f"{it}Date", day, f"{it}Time", f"{it}Event", f"{it}TimeRelativeEvent")))
            for it, day in (("start", "day"), ("end", "dayTil"))
        )
        zone = sheet.value("timeReference") + (
            ", in summer 1 h earlier" if sheet.value("daylightSavingAdjust") == "YES" else ""
        )
        periods.append(("not " if sheet.value("excluded") == "YES" else "") + times.period_words(start, end, zone))
    return periods


def _times(activation: Element) -> str:
    state, periods = activation.value("status"), _periods(activation)
    return " ".join(filter(None, (_STATES.get(state.upper(), state), times.joined(*periods)))) if periods else ""


def tied(
    features: Sequence[Feature], radios: Mapping[str, list[Frequency]], geometry: Geometry, account: Account
) -> tuple[list[Draft], list[Draft]]:
    """The airspaces, and the pieces of ground that they are made of."""
    by_id: dict[str, list[Draft]] = {}
    for feature in features:
        for key in feature.ids:
            by_id.setdefault(key, []).append(feature.content[0])
    drafts, pieces = [], list[Draft]()
    for feature in account.report.progress.each(features):
        draft, volumes = feature.content
        drafts.append(draft)
        if linked := [key for key in feature.ids if key in radios]:
            if len(by_id[linked[0]]) == 1:
                draft.radios = [radio for key in linked for radio in radios[key]]
            else:
                draft.remarks.append(
                    Remark(Topic.DROPPED, "Other airspaces have its identifier, so it got no frequency.")
                )
        for volume in volumes:
            if volume.link:
                named = by_id.get(volume.link.target, [])
                source = named[0] if len(named) == 1 else volume.link.title or volume.link.target
                draft.steps.append(Step(volume.operation, source, volume.heights, is_flat=not volume.takes_limits))
                continue
            patches = [_patch(rings, volume, geometry, account, pieces) for rings in volume.patches or [[[]]]]
            if len(patches) > 1:
                pieces.append(Draft(draft.origin, steps=[Step(Operation.ADD, patch) for patch in patches]))
            draft.steps.append(Step(volume.operation, patches[0] if len(patches) == 1 else pieces[-1], volume.heights))
        feature.content = None
    return drafts, pieces


def _patch(
    rings: Sequence[Sequence[Segment]], volume: _Volume, geometry: Geometry, account: Account, pieces: list[Draft]
) -> Outline | Draft:
    """One with holes is added to the pieces."""
    outer, *holes = (_outline(ring, volume, geometry, account.reading.tolerance) for ring in rings)
    if not holes:
        return outer
    steps = [Step(Operation.ADD, outer), *(Step(Operation.SUBTRACT, hole) for hole in holes)]
    pieces.append(Draft(account.at(volume.line), steps=steps))
    return pieces[-1]


def _outline(ring: Sequence[Segment], volume: _Volume, geometry: Geometry, tolerance: float) -> Outline:
    if not ring:
        return Outline(failure=volume.failure or "is not in the file")
    try:
        outline = geometry.outline(ring, tolerance, is_ring=not volume.width)
    except BadRecord as fault:
        return Outline(failure=failure_of(fault, volume.line))
    except LimitError as error:
        return Outline(failure=str(error))
    if volume.width:
        corners.as_corridor(outline, volume.width, tolerance)
    return outline
