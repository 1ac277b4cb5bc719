"""The card as it should be, by the evidence on each of its files, and what the pilot is told of that."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...formats.enigma import CARD_NAMES, Kind
from ...formats.enigma.contents import KEY_OF, Contents, Stored, without
from ...model import AIRSPACE, Airspace
from ...support import Progress, Report, Topic, counted, listed, on_card
from .. import wording
from ..on_disk import Card
from .evidence import MOST_INSTRUMENT_EDITS, Difference, Evidence, Judged, as_model
from .marks import marks_of
from .own_record import OwnRecord
from .versions import History

_MOST_NAMED = 50


@dataclass
class Weighed:
    card: Card
    contents: Contents  # The base, with all that is the pilot's or of unknown origin.
    own: OwnRecord
    report: Report  # Of what an update will put right.
    # For each of the files' records that does not count, the one whose place it has taken, if any.
    stands_for: dict[Hashable, Stored | None] = field(default_factory=dict)

    def _part(self, kind: Kind, held: Sequence[Stored | None]) -> Contents:
        return Contents(offset=self.contents.offset).holding(kind, filter(None, held))

    def _sides(self, kind: Kind, found: Sequence[Difference]) -> tuple[Contents, Contents]:
        return self._part(kind, [it.present for it in found]), self._part(kind, [it.found for it in found])

    def take(self, kind: Kind, judged: Judged) -> None:
        own = self.own.edited(*self._sides(kind, judged.by_instrument))
        forgotten, new = self._sides(kind, judged.unknown)
        doubted = own.doubted.union(*(marks_of(it.found) for it in judged.by_instrument if None not in it))
        settled = {other: digest for other, digest in own.settled.items() if other is not kind}
        if not judged.undone:
            settled[kind] = self.card.digest(kind)
        untold = list(dict.fromkeys([*own.untold, *self._told_once(kind, judged)]))
        self._tell_of_undone(kind, judged)
        self._tell_of_own(kind, judged.undone)
        unknown = own.unknown.minus(forgotten).plus(new)
        self.own = replace(own, unknown=unknown, doubted=doubted, settled=settled, untold=untold)
        if judged.undone:
            returned, dropped = (side.in_file(kind) for side in self._sides(kind, judged.undone))
            self.contents = self.contents.holding(
                kind, [*without(kind, self.contents.in_file(kind), dropped), *returned]
            )
            self.stands_for.update((KEY_OF[kind](it.found), it.present) for it in judged.undone if it.found)

    def _told_once(self, kind: Kind, judged: Judged) -> list[tuple[Topic, str, str]]:
        """After this write, nothing would show these any more."""
        told, own = [], self.own.mine.plus(self.own.unknown).keys(kind)
        if judged.is_foreign:
            message = "It was replaced or changed elsewhere, such as by an export. What was changed so is not taken for"
            message += " your edits: the sources' records win. The card's history keeps the file as it was."
            if new := [name_of(it.found) for it in judged.unknown if it.found]:
                message += f" Kept as of unknown origin: {listed(new)}."
            told.append((Topic.LOST, CARD_NAMES[kind], message))
        for record in (it.present for it in judged.by_instrument if it.found is None):
            words = wording.site_words(self._model(kind, record))
            topic = Topic.LOST if KEY_OF[kind](record) in own else Topic.DOUBTFUL
            told.append((topic, record.ident, f"It was deleted on the instrument ({words}), and stays off the card."))
        return told

    def _tell_of_undone(self, kind: Kind, judged: Judged) -> None:
        groups = {
            "Put back": [it for it in judged.undone if it.found is None],
            "Taken off again": [it for it in judged.undone if it.present is None],
            "Brought up to date": [it for it in judged.undone if None not in it],
        }
        lists = [
            f"{title}, {counted(len(found), 'record')}: {self._listed(kind, found)}."
            for title, found in groups.items()
            if found
        ]
        if not self.card.contents.in_file(kind):
            state = f"The file was {'empty' if kind in self.card.data else 'missing'}, and is built again."
        elif judged.is_foreign:
            state = "The file was replaced since the last update."
        else:
            state = "The file was not as the card should have it: it was cut short, or replaced by an export or by a"
            state += " copy from before the last update."
        if kind is Kind.WAYPOINTS and len(judged.undone) > MOST_INSTRUMENT_EDITS and self.card.contents.waypoints:
            state += " So many differences are not taken for edits on the instrument."
        if lists:
            members = [name_of(it.present or it.found) for it in judged.undone]
            self.report.add_for_all(Topic.DOUBTFUL, on_card(CARD_NAMES[kind]), " ".join([state, *lists]), members)

    def _listed(self, kind: Kind, found: Sequence[Difference]) -> str:
        names = [name_of(it.present or it.found) for it in found]
        for at, it in enumerate(found[:_MOST_NAMED]):
            if None not in it:
                old, new = self._model(kind, it.found), self._model(kind, it.present)
                words = (
                    wording.airspace_differences(old, new).values()
                    if kind is Kind.AIRSPACE
                    else wording.site_differences(old, new)
                )
                names[at] += f" ({'; '.join(words)})" if words else ""
        return listed(names, _MOST_NAMED)

    def _tell_of_own(self, kind: Kind, undone: Sequence[Difference]) -> None:
        mine, hidden, key_of = self.own.mine.keys(kind), self.own.hidden.keys(kind), KEY_OF[kind]
        noun = AIRSPACE if kind is Kind.AIRSPACE else "point"
        told = {it.place._replace(spot=None) for it in self.report.findings}  # An airfield is in two files.
        for it in undone:
            if it.present and key_of(it.present) in mine:
                message = f"Your own item or edit was gone from {CARD_NAMES[kind]}, and is back."
            elif not it.present and key_of(it.found) in hidden:
                message = f"You had deleted it, but {CARD_NAMES[kind]} had it again. It stays off the card."
            else:
                continue
            if (place := on_card(name_of(it.present or it.found), noun)) not in told:
                place = place._replace(spot=it.present or it.found)
                self.report.add(Topic.BACK, place, f'{message} To change that, use "My items".')

    def _model(self, kind: Kind, record: Stored) -> Any:
        return as_model(kind, [record], self.contents.offset)[0]


def weigh(
    card: Card,
    base: Contents | None,
    own: OwnRecord,
    history: History,
    kinds: Collection[Kind],
    progress: Progress,
    from_elsewhere: Collection[Kind] = (),
) -> Weighed:
    """`base` and `own` have the card's altitude offset. `from_elsewhere` are files that no instrument has written."""
    result = Weighed(card, card.contents, own, Report(progress))
    foreign_airfields: set[str] = set()
    for kind in CARD_NAMES:
        if kind not in kinds or card.is_settled(kind, own):
            continue
        evidence = Evidence(kind, card, base, result.own, history, progress, kind in from_elsewhere, foreign_airfields)
        judged = evidence.judge()
        if kind is Kind.AIRPORTS and card.contents.airports:
            changed = (it for it in judged.undone + judged.unknown if not evidence.is_old(it))
            foreign_airfields = {side.ident for it in changed for side in it if side}
        result.take(kind, judged)
    return result


def name_of(record: Stored) -> str:
    return wording.airspace_name(record) if isinstance(record, Airspace) else record.ident
