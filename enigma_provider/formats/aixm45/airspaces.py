"""Airspaces (Ase), and how they are derived from each other (Adg)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...support import Remark, Topic
from ...values.icao_regions import country_of
from ..official import times
from ..official.account import Account
from ..official.drafts import Draft, LimitParts, Operation, Outline, Step
from . import nodes
from .boundaries import Boundary
from .nodes import Node
from .records import Index, Readers, Record, Uid, record_of, uid_of
from .services import Owned

_BY_ORDER = Remark(Topic.ASSUMED, "Several airspaces have its identifier. Each took an outline in the file's order.")
_ALL_OUTLINES = Remark(Topic.DOUBTFUL, "Several airspaces have its identifier, so each got the outlines of all.")
_UNTOLD = "cannot be told from those of the many other airspaces that have its identifier"
_MOST_SHARED_OUTLINES = 10


class _Derivation(NamedTuple):
    line: int
    owners: list[Uid]
    parts: list[tuple[str, Uid]]  # Each with its operation.
    is_same_extent: bool


class Airspaces:
    """Takes the elements in any order, and ties them together at the end."""

    def __init__(self, account: Account) -> None:
        self._account = account
        self._uids: list[Uid] = []
        self._drafts: list[Draft] = []
        self._derivations: list[_Derivation] = []

    def readers(self) -> Readers:
        return {"Ase": self._read_airspace, "Adg": self._read_derivation}

    def _read_airspace(self, node: Node) -> None:
        record = record_of(node)
        name, designator, code, local_type = map(record.text, ("txtName", "codeId", "codeType", "txtLocalType"))
        draft = Draft(self._account.at(record.line), name, designator, code, local_type)
        draft.airspace_class = record.text("codeClass")
        draft.heights = draft.read_heights(_limit(record, "Lower"), _limit(record, "Upper"))
        draft.read_second_limits(_limit(record, "Mnm"), _limit(record, "Max"))
        draft.notes += filter(None, map(record.text, ("txtNameAlt", "codeActivity", "txtRmk")))
        draft.times = times.joined(*(words for timetable in node.all("Att") for words in _times(timetable)))
        draft.country = country_of(record.region or record.text("codeLocInd"))
        self._uids.append(record.uid)
        self._drafts.append(draft)

    def _read_derivation(self, node: Node) -> None:
        parts, operation = [], ""
        for child in node.children:
            if child.tag == nodes.OPERATION:
                operation = child.value(child.tag).upper()
            elif child.tag.startswith("AseUid"):
                parts.append((operation if child.tag == "AseUidComponent" else "UNION", uid_of(child)))
        owners = [uid_of(uid) for own in node.all("AdgUid") for uid in own.all("AseUid")]
        self._derivations.append(_Derivation(node.line, owners, parts, bool(node.all("AseUidSameExtent"))))

    def tied(self, boundaries: Iterable[Boundary], radios: Owned) -> tuple[list[Draft], dict[str, Draft]]:
        """The airspaces that are no layer of another, and by `mid` those that are derived from no other."""
        index = Index(self._uids, are_words_enough=False)
        for owner, frequencies in radios:
            if (row := index.sole(owner)) is None:
                self._account.pass_over("Sae")
            else:
                self._drafts[row].radios += frequencies
        self._tie_outlines(boundaries, index)
        layers = self._tie_derivations(index)
        known = (it for it in zip(self._uids, self._drafts) if len(index.find(Uid(it[0].mid, ""))) == 1)
        outlined = {uid.mid: it for uid, it in known if all(isinstance(step.source, Outline) for step in it.steps)}
        return [draft for draft in self._drafts if draft not in layers], outlined

    def _tie_outlines(self, boundaries: Iterable[Boundary], index: Index) -> None:
        shared: dict[int, tuple[Sequence[int], list[Step]]] = {}  # Of airspaces that nothing tells apart.
        for boundary in boundaries:
            rows, step = index.find(boundary.owner), Step(Operation.ADD, boundary.outline)
            if len(rows) == 1:
                self._drafts[rows[0]].steps.append(step)
            elif rows:
                shared.setdefault(id(rows), (rows, []))[1].append(step)
            else:
                self._report_no_owner(boundary.owner, boundary.line)
        for rows, steps in shared.values():
            is_paired = len(rows) == len(steps)
            for number, draft in enumerate(self._drafts[row] for row in rows):
                if is_paired or len(steps) <= _MOST_SHARED_OUTLINES:
                    draft.steps += [steps[number]] if is_paired else steps
                    draft.remarks.append(_BY_ORDER if is_paired else _ALL_OUTLINES)
                else:
                    draft.steps.append(Step(Operation.ADD, Outline(failure=_UNTOLD)))

    def _tie_derivations(self, index: Index) -> set[Draft]:
        """Gives the layers."""
        layers = set()
        for line, owners, parts, is_same_extent in self._derivations:
            steps, remarks = [], list[Remark]()
            for code, uid in parts:
                operation, named = Operation.of(code, remarks), index.find(uid)
                missing = Step(operation, uid.word("codeId") or uid.mid)
                steps += [Step(operation, self._drafts[row], is_flat=is_same_extent) for row in named] or [missing]
            whole = steps[0].source if is_same_extent and len(steps) == 1 else None
            for owner in owners:
                if not (rows := index.find(owner)):
                    self._report_no_owner(owner, line)
                for draft in (self._drafts[row] for row in rows):
                    is_layer = isinstance(whole, Draft) and draft.code.upper() == "CLASS" != whole.code.upper()
                    if is_layer and isinstance(whole, Draft) and not draft.steps:
                        whole.layers.append(draft)
                        layers.add(draft)
                    # An outline of its own is surer than one that is put together.
                    if not any(isinstance(step.source, Outline) for step in draft.steps):
                        draft.steps += steps
                        draft.remarks += remarks
        return layers

    def _report_no_owner(self, owner: Uid, line: int) -> None:
        place = self._account.at(line).place(owner.word("codeId") or owner.mid)
        message = "The file has this outline, but not its airspace with the name and the limits. It was left out."
        self._account.report.add(Topic.DAMAGED, place, message)


def _limit(record: Record, ending: str) -> LimitParts:
    values = record.values
    value = values.get(f"valDistVer{ending}", "")
    return value, values.get(f"uomDistVer{ending}", ""), values.get(f"codeDistVer{ending}", "")


def _times(timetable: Node) -> list[str]:
    periods = []
    for sheet in timetable.all("Timsh"):
        start, end = (
            times.Moment(*map(sheet.value, (f"dateValid{it}", day, f"time{it}", f"codeEvent{it}", f"timeRelEvent{it}")))
            for it, day in (("Wef", "codeDay"), ("Til", "codeDayTil"))
        )
        periods.append(times.period_words(start, end, sheet.value("codeTimeRef")))
    return [times.hours_words(timetable.value("codeWorkHr")), *periods, timetable.value("txtRmkWorkHr")]
