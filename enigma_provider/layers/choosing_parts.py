"""Which parts of a file an export's parameter takes. The others are named in the report."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from ..intake import qgis_layers
from ..intake.inputs import Input
from ..intake.parts import Holds, Part
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, counted, listed, quoted
from .any_file import Member, Opener

# For each kind of parameter: what it takes, and what serves where the file has none of that.
_SERVES: dict[Holds, tuple[tuple[Holds, ...], ...]] = {
    Holds.WAYPOINTS: ((Holds.WAYPOINTS, Holds.AIRPORTS), (Holds.ROUTE,), (Holds.TRACK,)),
    Holds.AIRPORTS: ((Holds.AIRPORTS,), (Holds.WAYPOINTS,)),
    Holds.ROUTE: ((Holds.ROUTE,), (Holds.LINES,), (Holds.WAYPOINTS,), (Holds.AIRPORTS,), (Holds.TRACK,)),
}


class PartChooser:
    def __init__(self, opener: Opener, report: Report) -> None:
        self._opener, self._report = opener, report
        self._seen: dict[int, tuple[Member, Part]] = {}
        self._taken: set[int] = set()

    def take(self, path: Path, name: str | None, wanted: Holds, required: bool = True) -> list[Input]:
        members = self._opener.members(path, name)
        parts = [part for member in members for part in member.parts]
        if name is None:
            self._seen.update((id(part), (member, part)) for member in members for part in member.parts)
            chosen = _fitting(parts, wanted) or (parts if len(parts) == 1 and required else [])
        else:
            named = [part for part in parts if part.name.lower() == name.lower()]
            chosen = _fitting(named, wanted) or named or self._as_qgis_names_it(path, name)
        if required and not chosen:
            held = listed(
                [f"{part.name} ({part.holds.value})" if part.name != part.holds.value else part.name for part in parts]
            )
            lacking = f'no layer "{name}"' if name else f"no {wanted.value}"
            raise EnigmaError(f"{path.name} has {lacking}. " + (f"It has: {held}." if parts else "It is empty."))
        holders = [member.label for member in members if set(map(id, member.parts)) & set(map(id, chosen))]
        if wanted is Holds.ROUTE and len(holders) > 1:
            raise EnigmaError(
                f"{path.name} has several files that could be the route: {listed(holders)}. Choose one of them alone."
            )
        if wanted is Holds.ROUTE and len(chosen) > 1:
            raise EnigmaError(
                f"{path.name} has several parts that could be the route: {listed([part.name for part in chosen])}. "
                f'Choose one as a layer, or add "|layername={chosen[0].name}" to the path.'
            )
        self._taken.update(map(id, chosen))
        return [part.source for part in chosen]

    @staticmethod
    def _as_qgis_names_it(path: Path, name: str) -> list[Part]:
        layer = qgis_layers.opened(f"{path}|layername={name}", f"{path.name} ({name})")
        return [Part(name, Holds.UNKNOWN, qgis_layers.input_of(layer))] if layer else []

    def report_the_rest(self, could_be_taken: Collection[Holds]) -> None:
        for key, (member, part) in self._seen.items():
            if key not in self._taken:
                may_be_airspace = Holds.AIRSPACE in could_be_taken
                may_matter = part.holds in (*could_be_taken, Holds.UNKNOWN, *[Holds.LINES] * may_be_airspace)
                report_unread(member, part, may_matter, self._report, may_be_airspace)


def _fitting(parts: list[Part], wanted: Holds) -> list[Part]:
    for serving in _SERVES.get(wanted, ((wanted,),)):
        if found := [part for part in parts if part.holds in serving and (part.holds is wanted or not part.is_repeat)]:
            return found
    return []


def report_unread(member: Member, part: Part, may_matter: bool, report: Report, takes_airspace: bool = True) -> None:
    if (part.source.count == 0 and part.holds is not Holds.UNKNOWN) or part.is_repeat:
        return
    for name in part.closed_lines if takes_airspace and part.holds is Holds.LINES else ():
        message = "It is a closed line, and no polygon, so it was left out. If it is an airspace, draw it as a polygon."
        report.add(Topic.NO_GEOMETRY, Place(name, member.label), message)
    size = counted(part.source.count, "row") if part.source.count >= 0 else "rows"
    remedy = ' "Export route" makes a route of it.' if part.holds in (Holds.ROUTE, Holds.LINES) else ""
    message = f"The part {quoted(part.name)} was not used. It has {size} of {part.holds.value}.{remedy}"
    is_notable = may_matter and part.source.count != 0
    report.add(Topic.UNUSED if is_notable else Topic.NOT_NEEDED, Place(part.name, member.label), message)
