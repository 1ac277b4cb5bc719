"""Airfields with their runways and frequencies, navaids, and designated points."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...geometry import geodesy
from ...geometry.elements import Position
from ...model import Frequency, Point, Site, SourceRunway
from ...support import Topic
from ...values import identifiers
from ...values.codes import WAYPOINT_CODES
from ...values.frequency import paired_kilohertz
from ...values.icao_regions import country_of
from ...values.quantities import parse_number
from ..official import sites
from ..official.account import Account, BadRecord
from ..official.measures import of_a_site, position_of
from ..official.sites import DME, End
from ..xml.xml_tree import Element
from .features import Feature
from .gml import Geometry, link_in

AIDS = {"VOR": "VOR", "DME": DME, "TACAN": "TACAN", "NDB": "NDB", "Localizer": "LOC/SDF", "SDF": "LOC/SDF"}
AIDS.update(MarkerBeacon="FAN MARKER", Azimuth="MLS/ISMLS")
MAIN_KINDS = frozenset({"AirportHeliport", "DesignatedPoint", *AIDS})
SERVICES = ("AirTrafficControlService", "InformationService", "GroundTrafficControlService")
KINDS = MAIN_KINDS | {*SERVICES, "Navaid", "Unit", "RadioCommunicationChannel"}
KINDS |= {"Runway", "RunwayDirection", "RunwayCentrelinePoint"}
# For a navaid whose equipment the file lacks.
_NAVAIDS = {"VOR_DME": "VOR/DME", "NDB_DME": "NDB/DME", "NDB_MKR": "NDB", "MKR": "FAN MARKER", "DME": DME}
_NAVAIDS.update({code: code for code in ("VOR", "VORTAC", "TACAN", "NDB")})
_NAVAIDS.update(dict.fromkeys(("ILS", "ILS_DME", "LOC", "LOC_DME", "SDF"), "LOC/SDF"))
MISSING_CHANNEL = "radioCommunication"
_ON_THE_AIRFIELD_METRES = 4_000
Kinds = Mapping[str, Sequence[Feature]]


def read(feature: Feature, element: Element, geometry: Geometry) -> Position | BadRecord | None:
    """Takes the values that lie deeper, and gives its position, or the fault in that."""
    feature.take(next(element.below("composition"), None))
    signs = sorted(element.below("CallsignDetail"), key=lambda it: not it.value("language").lower().startswith("en"))
    feature.take(signs[0].first("callSign") if signs else None)
    # Closed at some times is not closed.
    states = [it for holder in element.all("availability") for it in holder.children]
    is_closed = states and all(
        it.value("operationalStatus") == "CLOSED" and not it.first("timeInterval") for it in states
    )
    if is_closed or feature.text("abandoned").upper() == "YES":
        feature.values["closed"] = "YES"
    feature.links["equipment"] = [link.target for link in map(link_in, element.below("theNavaidEquipment")) if link]
    if feature.kind == "AirportHeliport":
        notes = (_note_words(note) for holder in element.all("annotation") for note in holder.children)
        feature.values["remarks"] = "\n".join(filter(None, notes))
    for holder in (*element.all("ARP"), *element.all("location")):
        feature.take(next(holder.below("elevation"), None))
        try:
            return geometry.point(holder)
        except BadRecord as fault:
            return BadRecord(str(fault))  # A new one holds on to no part of the file.
    return None


def _note_words(note: Element) -> str:
    """In English, where it comes in several languages, and after the property that it speaks of."""
    texts = sorted(note.below("note"), key=lambda it: not it.attributes.get("lang", "").lower().startswith("en"))
    text = next(filter(None, (it.text.strip() for it in texts)), "")
    subject = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", note.value("propertyName")).upper()
    return f"{subject}: {text}" if text and subject else text


def _by_id(features: Sequence[Feature]) -> dict[str, Feature]:
    """Without the identifiers that several have."""
    found: dict[str, list[Feature]] = defaultdict(list)
    for feature in features:
        for key in feature.ids:
            found[key].append(feature)
    return {key: named[0] for key, named in found.items() if len(named) == 1}


def radios_by_client(kinds: Kinds, account: Account) -> dict[str, list[Frequency]]:
    """By the identifiers of the airfields and airspaces that they serve."""
    channels, units = _by_id(kinds["RadioCommunicationChannel"]), _by_id(kinds["Unit"])
    found: dict[str, list[Frequency]] = defaultdict(list)
    used = set()
    for service in (service for kind in SERVICES for service in kinds[kind]):
        unit = units.get(service.link("serviceProvider"))
        airfields = service.links.get("clientAirport") or (unit.links.get("airportLocation", []) if unit else [])
        clients = [*airfields, *service.links.get("clientAirspace", ())]
        own = [channels[key] for key in service.links.get("radioCommunication", ()) if key in channels]
        for _ in range(len(service.links.get("radioCommunication", ())) - len(own)):
            account.pass_over(MISSING_CHANNEL)
        if not (clients and own):
            account.pass_over(service.kind)
            continue
        used.update(own)
        for channel in sorted(own, key=lambda it: it.text("rank") != "PRIMARY"):
            value, uom = _as_dialled(channel)
            sign = service.text("callSign", "name")
            radios = sites.radios_of(
                value, uom, service.text("type"), sign, account.at(channel.line).place(sign), account
            )
            for client in clients:
                found[client] += radios
    for _ in set(kinds["RadioCommunicationChannel"]) - used:
        account.pass_over("RadioCommunicationChannel")
    return dict(found)


def _as_dialled(channel: Feature) -> tuple[str, str]:
    """With channels 8.33 kHz apart, a pilot dials the channel's name, which is not quite its frequency."""
    if re.fullmatch(r"1[1-3]\d\.\d{2,3}", channel.text("channel")):
        return channel.text("channel"), "MHz"
    return channel.measure("frequencyTransmission" if channel.text("frequencyTransmission") else "frequencyReception")


class Sites:
    def __init__(self, kinds: Kinds, account: Account) -> None:
        self._kinds, self._account = kinds, account

    def all(self, radios: Mapping[str, list[Frequency]]) -> list[Site]:
        features = self._kinds["AirportHeliport"]
        points = {it: point for it in self._account.report.progress.each(features) if (point := self._airfield(it))}
        runways = self._runways(points)
        airfields = [
            sites.airfield_of(
                point,
                runways[it],
                [r for key in it.ids for r in radios.get(key, ())],
                "closed" in it.values,
                remarks=it.text("remarks"),
            )
            for it, point in points.items()
        ]
        return [*airfields, *sites.joined_aids(self._aids(), self._account), *self._designated_points()]

    def _point(self, feature: Feature, ident: str, kind: str, **values: Any) -> Point:
        if isinstance(feature.content, BadRecord):
            raise feature.content
        position, origin = of_a_site(feature.content or position_of(None, None)), self._account.at(feature.line)
        return Point.in_degrees(ident, feature.text("name"), WAYPOINT_CODES[kind], position, origin=origin, **values)

    def _feet(self, feature: Feature, name: str, what: str) -> int | None:
        return sites.feet_of(*feature.measure(name), what, feature.place(self._account), self._account)

    def _airfield(self, feature: Feature) -> Point | None:
        place, icao = feature.place(self._account), feature.text("locationIndicatorICAO")
        with self._account.alone(place):
            kind = sites.airfield_type(feature.text("type"), place, self._account)
            elevation = self._feet(
                feature, "fieldElevation" if feature.text("fieldElevation") else "elevation", "elevation"
            )
            codes = tuple(filter(None, [feature.text("designator")]))
            values = {"elevation": elevation, "country": country_of(icao), "codes": codes}
            return self._point(feature, icao or feature.text("designator"), kind, **values)
        return None

    def _aids(self) -> list[Point]:
        """The equipment has the frequencies. A navaid only groups it, and may have what that lacks."""
        equipment = [feature for kind in AIDS for feature in self._kinds[kind]]
        known = {key for feature in (*equipment, *self._kinds["Glidepath"]) for key in feature.ids}
        navaids = {key: navaid for navaid in self._kinds["Navaid"] for key in navaid.links["equipment"]}
        placed = {(feature.text("designator"), feature.content) for feature in equipment}
        bare = [it for it in self._kinds["Navaid"] if known.isdisjoint(it.links["equipment"])]
        bare = [it for it in bare if (it.text("designator"), it.content) not in placed]  # Only its link is broken.
        aids = []
        for feature in self._account.report.progress.each([*equipment, *bare]):
            navaid = next((navaids[key] for key in feature.ids if key in navaids), None)
            if navaid and feature.kind != "MarkerBeacon":  # Its ILS has another name, and another place.
                feature.values = {**{name: navaid.text(name) for name in ("designator", "name")}, **feature.values}
                feature.content = feature.content or navaid.content
            kind = AIDS.get(feature.kind) or _NAVAIDS.get(feature.text("type").upper(), "OTHER NAV")
            ident, place = feature.text("designator"), feature.place(self._account)
            if kind == "FAN MARKER" and not (ident.isalnum() and identifiers.fits(ident)):
                ident = sites.marker_ident(feature.text("auralMorseCode"))
            with self._account.alone(place):
                point = self._point(feature, ident, kind)
                value, unit = feature.measure("frequency" if feature.text("frequency") else "ghostFrequency")
                kilohertz = sites.kilohertz_of(value, unit, kind, place, self._account)
                aids.append(point._replace(kilohertz=kilohertz or paired_kilohertz(feature.text("channel"))))
        return aids

    def _designated_points(self) -> list[Point]:
        points = []
        for feature in self._account.report.progress.each(self._kinds["DesignatedPoint"]):
            is_visual = any(word in feature.text("type").upper() for word in ("VFR", "VRP", "REPORTING"))
            with self._account.alone(feature.place(self._account)):
                points.append(
                    self._point(feature, feature.text("designator"), "REP-PT" if is_visual else "INTERSECTION")
                )
        return points

    def _ends(self) -> dict[Feature | None, list[End]]:
        """By their runway."""
        runways, directions = _by_id(self._kinds["Runway"]), _by_id(self._kinds["RunwayDirection"])
        thresholds: dict[Feature | None, list[Feature]] = defaultdict(list)
        for point in self._kinds["RunwayCentrelinePoint"]:
            direction = directions.get(point.link("onRunway"))
            if isinstance(point.content, BadRecord):
                self._account.report.add(
                    Topic.UNREADABLE, point.place(self._account), f"{point.content} Its runway lacks this point."
                )
            elif direction and point.content and point.text("role").upper() in ("THR", "DISTHR"):
                thresholds[direction].append(point)
            else:
                self._account.pass_over(point.kind)
        ends: dict[Feature | None, list[End]] = defaultdict(list)
        for direction in self._kinds["RunwayDirection"]:
            # Aircraft land at the displaced one.
            landing = min(thresholds[direction], key=lambda it: it.text("role").upper() != "DISTHR", default=None)
            feet = self._feet(landing, "elevation", "elevation") if landing else None
            feet = self._feet(direction, "elevationTDZ", "elevation") if feet is None else feet
            heading = parse_number(direction.text("trueBearing")) or None
            end = End(direction.text("designator").upper(), landing.content if landing else None, feet, heading=heading)
            ends[runways.get(direction.link("usedRunway"))].append(end)
        for _ in ends[None]:
            self._account.pass_over("RunwayDirection")
        return ends

    def _runways(self, points: Mapping[Feature, Point]) -> dict[Feature, list[SourceRunway]]:
        account, airfields, ends = self._account, _by_id(list(points)), self._ends()
        positions = np.array([point.degrees for point in points.values()], np.float64).reshape(-1, 2)
        runways: dict[Feature, list[SourceRunway]] = defaultdict(list)
        for feature in account.report.progress.each(_whole_runways(self._kinds["Runway"], ends), 64):
            link, place = feature.link("associatedAirportHeliport"), feature.place(account)
            airfield = airfields.get(link)
            if not link and (spot := next((end.threshold for end in ends[feature] if end.threshold), None)) and points:
                near = np.flatnonzero(geodesy.course_and_distance(spot, positions)[1] <= _ON_THE_AIRFIELD_METRES)
                if len(near) == 1:
                    airfield = list(points)[near[0]]
                    message = "The runway names no airfield. It went to {ident}, the only one within 4 km."
                    account.report.add(Topic.ASSUMED, place, message, ident=points[airfield].ident)
            if airfield is None:
                sites.report_no_airfield(place, account)
            elif "closed" in feature.values:
                sites.report_closed_runway(place, account)
            else:
                length, width = (
                    self._feet(feature, name, "size") or None for name in ("nominalLength", "nominalWidth")
                )
                names = points[airfield].ident, feature.text("designator"), account.at(feature.line)
                runway = SourceRunway(*names, length, width, sites.surface_of(feature.text("composition").upper()))
                runways[airfield].append(sites.with_ends(runway, ends[feature], points[airfield]))
        return runways


def _whole_runways(features: Sequence[Feature], ends: dict[Feature | None, list[End]]) -> list[Feature]:
    """The FAA gives each end as a runway of its own too, and the runway's size as that of its strip."""

    def key(feature: Feature, name: str) -> tuple[str, str]:
        return feature.link("associatedAirportHeliport"), name.strip()

    names = {feature: feature.text("designator").split("/") for feature in features}
    wholes = {key(it, name): it for it in features if len(names[it]) == 2 for name in names[it]}
    kept = []
    for feature in features:
        whole = None if feature.text("nominalLength") else wholes.get(key(feature, feature.text("designator")))
        if whole is None:
            kept.append(feature)
            continue
        ends[whole] += ends.pop(feature, [])
        for nominal, of_strip in (("nominalLength", "lengthStrip"), ("nominalWidth", "widthStrip")):
            if not whole.text(nominal):
                whole.values[nominal], whole.units[nominal] = whole.measure(of_strip)
    return kept
