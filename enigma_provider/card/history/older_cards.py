"""What is the pilot's on a card that has no record of it: one of release 0.2.0, or one that has lost its record.

Release 0.2.0 took each difference from the base for the pilot's, unless it had marked the record as of unknown origin,
or the file was an old edition or mostly another. What counted as theirs stays so. Its rules live on only here.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind, contents, records
from ...formats.enigma.contents import KEY_OF, Contents
from ...model import Airfield, Airspace, Point, Site, airfields_in
from ...support import EnigmaError, Progress, Report, Topic, backups, files
from ...support.stored_json import table, texts, typed
from ...values.codes import AIRPORT_TYPES, ALTITUDE_TYPES
from .. import pairing
from ..on_disk import Card
from . import base, evidence
from .base import Base
from .marks import marks_of
from .own_notes import Notes
from .own_record import OwnRecord


class Inherited(NamedTuple):
    own: OwnRecord
    unrelated: set[Kind]  # The files that do not descend from the base.


def waiting_base(card: Path) -> Path:
    """An update put its new base here first."""
    return backups.in_any_case(backups.our_folder(card), "NEXT.ZIP")


def _journal(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), "EDITS.TXT")


def has_notes(card: Path) -> bool:
    return _journal(card).exists() or waiting_base(card).exists()


def with_waiting_base(card: Card, current: Base | None) -> Base:
    """After a killed update, each file goes with the base that it came from."""
    path = waiting_base(card.folder)
    waiting = base.decoded(path, files.read_bytes(path), {})
    offset, state = waiting.contents.offset, dict(current.state if current else {"version": 1})
    held = current.contents.shifted(offset) if current else Contents(offset=offset)
    state["unknown_origin"] = texts(state, "unknown_origin") + texts(waiting.state, "unknown_origin")
    for kind in card.data:
        name, now = CARD_NAMES[kind], card.contents.keys(kind)
        new, old = (table(waiting.state, key, str).get(name) for key in ("written", "replaced"))
        is_nearer = len(now ^ waiting.contents.keys(kind)) < len(now ^ held.keys(kind))
        if _descends(card, kind, [new]) or (is_nearer and not _descends(card, kind, [old])):
            held = held.with_file_of(waiting.contents, kind)
            for key in ("written", "outdated"):
                state[key] = {**typed(state, key, dict, {}), name: typed(waiting.state, key, dict, {}).get(name)}
    return Base(held, state)


def _descends(card: Card, kind: Kind, originals: Iterable[object]) -> bool:
    """Whether the journal's saved edits lead from one of these digests to the file."""
    reached = {digest for digest in originals if isinstance(digest, str)}
    with suppress(EnigmaError):
        journal = files.read_bytes(_journal(card.folder), 1024**2)
        for step in map(str.split, journal.decode("ascii", "ignore").splitlines()):
            if len(step) == 2 and step[0] in reached:
                reached.add(step[1])
    return card.digest(kind) in reached


def inherited(card: Card, stored: Base | None, progress: Progress) -> Inherited:
    """`stored` has the card's altitude offset."""
    offset, state = card.contents.offset, stored.state if stored else {}
    old, written = stored.contents if stored else Contents(offset=offset), typed(state, "written", dict, {})
    proven = {
        kind for kind, name in CARD_NAMES.items() if _descends(card, kind, [written.get(name) or files.digest(b"")])
    }
    unrelated = {
        kind for kind in CARD_NAMES if kind not in proven and (not stored or _is_unrelated(card, kind, stored))
    }
    now = card.contents
    for kind in unrelated:
        now = now.with_file_of(old, kind)
    if stored and len(lacking := unrelated.intersection(POINT_FILES)) == 1:
        now = _with_file_rebuilt(now, old, lacking.pop(), progress)
    own = OwnRecord(now.minus(old), old.minus(now), Contents(offset=offset), offset if card.shows_offset else None)
    for kind in set(CARD_NAMES) - proven - unrelated:
        found = evidence.differences(kind, own.hidden.in_file(kind), own.mine.in_file(kind), progress)
        edits = [it for it in found if None not in it]
        own.doubted.update(*(marks_of(it.found) for it in edits))
        if kind is Kind.WAYPOINTS and evidence.is_cut(list(map(KEY_OF[kind], old.waypoints)), now.keys(kind)):
            own.hidden = own.hidden.holding(kind, [it.present for it in edits])
        if stored and stored.is_current:  # The record is lost, and with it the proof of whose these are.
            own.unknown = own.unknown.holding(kind, [it.found for it in found if it.present is None])
    frequencies = {(it.ident, it.type): it.data for it in own.hidden.waypoints if it.type not in ALTITUDE_TYPES}
    # That release could take a navaid's old frequency for an edit, for good.
    retuned = (it for it in own.mine.waypoints if frequencies.get((it.ident, it.type), it.data) != it.data)
    own.doubted.update(*map(marks_of, retuned))
    if stored and not stored.is_current:
        _note_losses(card, old, own, progress)
    if marks := set(texts(state, "unknown_origin")):
        airspaces = [record for record in own.mine.airspaces if _mark(record, offset) in marks]
        marked = Contents.of(airspaces, [site for site in now.sites() if _mark(site, offset) in marks], offset)
        own.unknown = own.unknown.plus(own.mine.minus(own.mine.minus(marked)))
    own.mine = own.mine.minus(own.unknown)
    own.notes = Notes.implied(own.mine.airports, own.hidden.airports)
    return Inherited(own, unrelated)


def _note_losses(card: Card, old: Contents, own: OwnRecord, progress: Progress) -> None:
    """All that can tell what was the pilot's in a lost or cut file is its backup, which may be older than the base."""
    for kind, name in CARD_NAMES.items():
        order, backup = list(map(KEY_OF[kind], old.in_file(kind))), backups.last(card.path(kind))
        held = card.contents.keys(kind)
        if not order or (held and not (kind is Kind.WAYPOINTS and evidence.is_cut(order, held))):
            continue
        message = "It was missing, empty or cut, and the card had no history. What was yours in it may be lost."
        message += f" Its backup, {backup.name}, may have that." if backup.exists() else ""
        own.untold.append((Topic.LOST, name, message))
        if kind is Kind.AIRSPACE and backup.exists():
            with suppress(EnigmaError):
                earlier = contents.of_file(files.read_bytes(backup), kind, Report()).airspaces
                found = pairing.pair_airspaces(old.airspaces, earlier, progress)
                own.unknown = own.unknown.holding(kind, [earlier[row] for row in found.new_left])


def _is_unrelated(card: Card, kind: Kind, stored: Base) -> bool:
    name, expected = CARD_NAMES[kind], stored.contents.keys(kind)
    if not card.contents.in_file(kind) or (not expected and kind is not Kind.WAYPOINTS):
        return True
    outdated = typed(typed(stored.state, "outdated", dict, {}), name, list, [])
    missing = len(expected - card.contents.keys(kind))
    return _descends(card, kind, outdated) or (missing > 2 and missing * 2 > len(expected))


def _with_file_rebuilt(card: Contents, old: Contents, kind: Kind, progress: Progress) -> Contents:
    """The card with one point file as the base has it, and with the edits that the other file still shows."""
    (sound,) = set(POINT_FILES) - {kind}
    sites = old.sites()
    airfields, rebuilt = airfields_in(sites), [site for site in sites if not isinstance(site, Airfield)]
    now = [half for half in card.sites_in(sound) if half.type in AIRPORT_TYPES]
    found = pairing.pair_sites(old.with_sites(airfields).sites_in(sound), now, progress)
    found.by_equal(lambda site: site.position)
    pairs = [(airfields[index], now[row]) for index, row in sorted(found.pairs.items())]
    edited = [
        was.following(half) if isinstance(half, Point) else half._replace(name=was.name, has_waypoint=True)
        for was, half in pairs
    ]
    return card.with_file_of(old.with_sites([*rebuilt, *edited]), kind)


def _mark(record: Airspace | Site, offset: int) -> str:
    """As those cards store it."""
    if isinstance(record, Airspace):
        return files.digest(record.points)
    point = airport = None
    if record.has_waypoint:
        (it,) = records.waypoints_of([record], offset)
        point = it.ident, it.name, it.type, it.latitude, it.longitude, it.data
    if isinstance(record, Airfield):
        head, facilities = record.as_its_airport_says(), (*record.frequencies, *record.runways, *record.sections)
        airport = head.ident, head.type, head.latitude, head.longitude, head.elevation, *facilities
    return files.digest(repr((point, airport)).encode())
