"""Airfields (Ahp), navaids, and designated points (Dpn)."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from ...model import Frequency, Point, Site
from ...support import Place, Topic
from ...values import identifiers
from ...values.codes import WAYPOINT_CODES
from ...values.frequency import paired_kilohertz
from ...values.icao_regions import agreed, country_of
from ..official import sites
from ..official.account import Account
from ..official.measures import of_a_site
from ..official.sites import DME
from .nodes import Node
from .records import Index, Readers, Record, Uid, position_in, record_of
from .runways import Runways
from .services import Owned

_AIDS = {"Vor": "VOR", "Dme": DME, "Tcn": "TACAN", "Ndb": "NDB", "Mkr": "FAN MARKER", "Ils": "LOC/SDF"}
_LANDMARKS = ("TOWN", "MOUNTAIN-TOP", "MOUNTAIN-PASS")


class Sites:
    def __init__(self, account: Account) -> None:
        self._account, self._runways = account, Runways(account)
        self._uids: list[Uid] = []
        self._airfields: list[Point | None] = []  # None for one that could not be read.
        self._remarks: list[str] = []  # Each airfield's.
        self._plain_radios: Owned = []  # Those that come with no service.
        self._aids: list[Point] = []
        self._points: list[Point] = []

    def readers(self) -> Readers:
        return {
            "Ahp": self._read_airfield,
            "Aha": self._read_address,
            "Dpn": self._read_point,
            **dict.fromkeys(_AIDS, self._read_aid),
            **self._runways.readers(),
        }

    def _place(self, record: Record) -> Place:
        return self._account.at(record.line).place(record.text("codeId"), record.text("txtName"))

    def _point(self, record: Record, ident: str, kind: str, **values: Any) -> Point:
        self._account.note_datum(record.text("codeDatum"), record.line)
        position, origin = of_a_site(position_in(record.values)), self._account.at(record.line)
        values.setdefault("country", country_of(record.region))
        return Point.in_degrees(ident, record.text("txtName"), WAYPOINT_CODES[kind], position, origin=origin, **values)

    def _elevation(self, record: Record, tag: str, place: Place) -> int | None:
        return sites.feet_of(record.text(tag), record.text("uomDistVer"), "elevation", place, self._account)

    def _read_airfield(self, node: Node) -> None:
        record, point = record_of(node), None
        icao, place = record.text("codeIcao"), self._place(record)
        with self._account.alone(place):
            elevation = self._elevation(record, "valElev", place)
            if elevation == 0 and record.region:  # open flightmaps has it for fields high in the hills.
                elevation = None
            codes = tuple(filter(None, map(record.text, ("codeId", "codeGps", "xt_GpsIdent"))))
            kind = sites.airfield_type(record.text("codeType"), place, self._account)
            country = agreed(country_of(icao), country_of(record.region))
            ident = icao or record.text("codeId")
            point = self._point(record, ident, kind, country=country, elevation=elevation, codes=codes)
            self._add_plain_radios(record.uid, record.text("xt_addFreq"), place)
        self._uids.append(record.uid)
        self._airfields.append(point)
        self._remarks.append(record.text("txtRmk"))

    def _read_address(self, node: Node) -> None:
        if (record := record_of(node)).code("codeType") == "RADIO":
            self._add_plain_radios(record.link("AhpUid"), record.text("txtAddress"), self._place(record))
        else:
            self._account.pass_over("Aha")

    def _add_plain_radios(self, airfield: Uid, value: str, place: Place) -> None:
        if value:
            self._plain_radios.append((airfield, sites.radios_of(value, "", "", "", place, self._account)))

    def _read_aid(self, node: Node) -> None:
        record, kind = record_of(node), _AIDS[node.tag]
        if node.tag == "Ils":
            record = record._replace(values=node.first("Ilz").values)
        ident, place = record.text("codeId"), self._place(record)
        if kind == "FAN MARKER" and not ident.isalnum():  # It is the Morse code.
            ident = sites.marker_ident(ident, record.code("codePsnIls"))
        with self._account.alone(place):
            value, unit = record.text("valFreq", "valGhostFreq"), record.text("uomFreq", "uomGhostFreq")
            point = self._point(record, ident, kind)
            kilohertz = sites.kilohertz_of(value, unit, kind, place, self._account)
            self._aids.append(point._replace(kilohertz=kilohertz or paired_kilohertz(record.text("codeChannel"))))

    def _read_point(self, node: Node) -> None:
        record = record_of(node)
        code, name, place = record.code("codeType"), record.text("txtName"), self._place(record)
        kind = "REP-PT" if code.startswith("VFR") else "WAYPOINT" if code in _LANDMARKS else "INTERSECTION"
        # open flightmaps writes some as "MSE1=BUSSETO", and has only a name for others.
        ident = record.text("codeId").partition("=")[0] or (name if identifiers.fits(name) else "")
        with self._account.alone(place):
            elevation = self._elevation(record, "valHgt", place) if kind == "WAYPOINT" else None
            self._points.append(self._point(record, ident, kind, elevation=elevation))

    def tied(self, radios: Owned) -> list[Site]:
        account, index = self._account, Index(self._uids)
        frequencies: dict[int | None, list[Frequency]] = defaultdict(list)
        for owner, found in radios:
            frequencies[index.sole(owner)] += found
        for owner, found in self._plain_radios:
            own = frequencies[index.sole(owner)]
            own += [radio for radio in found if all(radio.hertz != other.hertz for other in own)]
        for radio in frequencies[None]:
            account.name(Topic.NOT_NEEDED, sites.FREQUENCIES_OF_NONE, radio.remark)
        runways, airfields = self._runways.tied(index, self._airfields), list[Site]()
        for row, point in enumerate(self._airfields):
            if point and point.type:
                facilities = runways.get(row, ()), frequencies.get(row, ())
                airfields.append(sites.airfield_of(point, *facilities, remarks=self._remarks[row]))
            elif point:
                account.name(Topic.NOT_NEEDED, "Fields to land out in became plain points, with no runway", point.name)
                airfields.append(point)
        return [*airfields, *sites.joined_aids(self._aids, account), *self._points]
