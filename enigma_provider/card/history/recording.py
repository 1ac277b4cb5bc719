"""What an edit of the pilot's makes theirs. The file that they edit may hold old data, or lack some records."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ...formats.enigma import CARD_NAMES, Airport, Kind
from ...formats.enigma.airports import MOST_PARTS
from ...formats.enigma.contents import KEY_OF, Contents, Stored, without
from ...model import Airspace
from ...support import Report, Topic, on_card
from ...values.codes import AIRPORT_TYPES
from . import evidence
from .marks import marks_of
from .own_record import OwnRecord
from .weighing import Weighed, name_of

_WITHDRAWN = "You edited it in an old file, and it may have been withdrawn. It is kept as of unknown origin."


def after_edit(before: Weighed, gone: Contents, come: Contents, has_base: bool, report: Report) -> OwnRecord:
    """The pilot has put some of the files' records in the place of others."""
    points = {point.ident for point in come.waypoints}
    untold = [(topic, item, message) for topic, item, message in before.own.untold if item not in points]
    own, nobodys = replace(before.own, doubted=set(before.own.doubted), untold=untold), Contents(offset=come.offset)
    for kind, key_of in KEY_OF.items():
        found = evidence.differences(kind, gone.in_file(kind), come.in_file(kind), report.progress)
        if kind is Kind.AIRPORTS:
            found = [_with_present_sections(before, edit) for edit in found]
            come = come.holding(kind, [new for _, new in found if new])
            present: list[Any] = [(old and (before.stands_for.get(key_of(old)) or old), new) for old, new in found]
            own.notes = own.notes.after(present, own.hidden.airports)
        lost = _added_again(before, own, kind, [new for old, new in found if old is None], report)
        nobodys = nobodys.holding(kind, _not_proven(before, own, kind, [it for it in found if all(it)], has_base))
        replaced = filter(None, (before.stands_for.get(key_of(it), it) for it in gone.in_file(kind)))
        gone = gone.holding(kind, [*replaced, *lost])
    own = replace(own.edited(gone, come.minus(nobodys)), untold=list(dict.fromkeys(own.untold)))
    return replace(own, unknown=own.unknown.plus(nobodys)) if has_base else replace(own, hidden=before.own.hidden)


def _with_present_sections(before: Weighed, edit: evidence.Difference) -> evidence.Difference:
    """Where old data was edited, the sections that the pilot left alone are the present ones, such as a newer note."""
    old, new = edit
    present = old and new and before.stands_for.get(KEY_OF[Kind.AIRPORTS](old))
    if not isinstance(present, Airport):
        return edit
    kept = [it for it in present.sections if it in new.sections or it not in old.sections]
    added = [it for it in new.sections if it not in (*old.sections, *kept)]
    return evidence.Difference(old, new._replace(sections=[*kept, *added][:MOST_PARTS]))


def _not_proven(
    before: Weighed, own: OwnRecord, kind: Kind, edits: Sequence[evidence.Difference], has_base: bool
) -> list[Stored]:
    """The edited records that are of unknown origin all the same. `own` takes the doubts."""
    mine, hidden, unknown = (part.keys(kind) for part in (own.mine, own.hidden, own.unknown))
    found = []
    for old, new in edits:
        key = KEY_OF[kind](old)
        if key in before.stands_for or marks_of(old) & own.doubted:  # Its other values may be old.
            own.doubted |= marks_of(new)
        is_withdrawn = before.stands_for.get(key, old) is None and key not in hidden
        if is_withdrawn and has_base:
            own.untold.append((Topic.LOST, name_of(new), _WITHDRAWN))
        # An edit of an airspace's limits does not show that it is still in force.
        if is_withdrawn or (key in unknown and kind is Kind.AIRSPACE) or not (has_base or key in mine):
            found.append(new)
    return found


def _added_again(before: Weighed, own: OwnRecord, kind: Kind, added: Sequence[Stored], report: Report) -> list[Stored]:
    """The records that the file lacks, and that the next update would bring back as doubles of the added ones."""
    if not added or before.card.is_settled(kind, own):
        return []
    key_of, mine, found = KEY_OF[kind], own.mine.keys(kind), []
    missing = without(kind, before.contents.in_file(kind), before.card.contents.in_file(kind))
    # An added area never stands for a source's.
    lacking = {_identity(it): it for it in missing if kind is not Kind.AIRSPACE or key_of(it) in mine}
    for new in added:
        if twin := lacking.pop(_identity(new), None):
            found.append(twin)
            if key_of(twin) not in mine:
                own.doubted |= marks_of(new)
            if key_of(twin) != key_of(new) and kind is not Kind.AIRPORTS:
                message = f"{CARD_NAMES[kind]} had lost an earlier one of this name. Yours takes its place."
                report.add(Topic.LOST, on_card(name_of(new), spot=new), message)
    return found


def _identity(record: Stored) -> Hashable:
    if isinstance(record, Airspace):
        return record.name, record.points
    return record.ident if record.type in AIRPORT_TYPES else (record.ident, record.latitude, record.longitude)
