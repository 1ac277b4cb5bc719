"""A route typed as identifiers and positions."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...geometry import geodesy
from ...model import Point, Site
from ...support import EnigmaError, Place, Report, Topic, label, quoted
from ...support.text import to_ascii
from ...values import positions
from ...values.codes import KIND_AFTER_A_NAME
from ...values.units import Floats, to_degrees, to_units
from .. import wording

_JOINERS = ("DCT", "DIRECT", "-", ">", "->", "→")
_MOST_CANDIDATES = 300
_MOST_WORDS_IN_A_NAME = 6


class Gazetteer:
    """A card's points by identifier, in any letter case."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.by_ident: dict[str, list[Site]] = {}
        for site in sites:
            self.by_ident.setdefault(site.ident.upper(), []).append(site)

    @cached_property
    def by_name(self) -> dict[tuple[str, ...], list[Site]]:
        """The points whose identifiers may be made up, by the names that the chart shows in their place."""
        found: dict[tuple[str, ...], list[Site]] = {}
        for site in (site for ident, sites in self.by_ident.items() if len(ident) > 4 for site in sites):
            name = site.name.upper()
            for words in {tuple(_words(text, self)) for text in (name, re.sub(KIND_AFTER_A_NAME, "", name))}:
                found.setdefault(words, []).append(site)
        return found

    def first_point(self, words: Sequence[str]) -> tuple[list[Site], int]:
        """What the first words may stand for, and how many they are. Identifiers go before names."""
        for length in range(min(len(words), _MOST_WORDS_IN_A_NAME), 0, -1):
            name = tuple(map(to_ascii, words[:length]))
            if not all(word in self.by_ident for word in words[:length]) and name in self.by_name:
                return self.by_name[name], length
        if words[0] not in self.by_ident:
            raise self.unknown(words[0], label("ROUTE"))
        return self.by_ident[words[0]], 1

    def unknown(self, word: str, what: str) -> EnigmaError:
        return EnigmaError(f"{what} has {quoted(word)}, which is no identifier on the card. {self.offer(word)}")

    def near(self, word: str) -> str:
        near = difflib.get_close_matches(word[:20], self.by_ident, 5, 0.6)
        named = [ident for ident, sites in self.by_ident.items() if len(word) > 3 and word in sites[0].name.upper()]
        names = {ident: self.by_ident[ident][0].name for ident in named[:5] + near}
        return ", ".join(f"{ident} ({name})" if name else ident for ident, name in names.items())

    def offer(self, word: str) -> str:
        offers = self.near(word)
        return f"Did you mean {offers}?" if offers else "Give an identifier, or a position such as 4936N00848E."


def resolve(text: str, sites: Sequence[Site], report: Report) -> list[Site]:
    """A typed position is a site with no identifier."""
    known = Gazetteer(sites)
    words = _words(text.upper(), known)
    # N47 and E81 are airports as well as halves of a position.
    are_all_known = all(word in known.by_ident for word in words)
    pieces = [text.upper()] if are_all_known else positions.split_positions(text, label("ROUTE"))
    choices: list[list[Site]] = []
    for piece in pieces:
        if not isinstance(piece, str):
            east, north = to_units(piece).tolist()
            choices.append([Point("", positions.position_words(*piece), 0, north, east)])
            continue
        words = _words(piece, known)
        while words:
            candidates, length = known.first_point(words)
            choices.append(candidates)
            del words[:length]
    if len(choices) < 2:
        raise EnigmaError(f'{label("ROUTE")} needs at least two points, such as "EDFE DCT 4936N00848E EDFM".')
    chosen = _shortest(_likeliest(choices))
    for seq, (site, others) in enumerate(zip(chosen, choices), 1):
        if len(others) > 1:
            shared = "identifier" if len({other.ident.upper() for other in others}) == 1 else "name"
            message = f"{len(others)} points have this {shared}. The nearest to the route was taken"
            place = Place(site.ident, f"point {seq}", spot=site)
            report.add(Topic.DOUBTFUL, place, f"{message}: {wording.site_words(site)}.")
    return chosen


def _words(text: str, known: Gazetteer) -> list[str]:
    words: list[str] = []
    for word in re.findall(r"[^\s,;]+", text):
        words += [word] if word in known.by_ident else filter(None, re.split(r"->|[->→/]", word))
    return [word for word in words if word not in _JOINERS]


def degrees_of(sites: Sequence[Site]) -> Floats:
    return to_degrees(np.array([site.position for site in sites], np.int64))


def _likeliest(choices: list[list[Site]]) -> list[list[Site]]:
    """Thousands of markers are called OM. Those nearest to the route's surest points are enough to choose from."""
    fewest = min(map(len, choices))
    surest = degrees_of([site for sites in choices if len(sites) == fewest for site in sites][:_MOST_CANDIDATES])

    def nearest(sites: list[Site]) -> list[Site]:
        metres = geodesy.course_and_distance(degrees_of(sites)[:, None], surest[None])[1].min(axis=1)
        return [sites[at] for at in np.argsort(metres, kind="stable")[:_MOST_CANDIDATES].tolist()]

    return [nearest(sites) if len(sites) > _MOST_CANDIDATES else sites for sites in choices]


def _shortest(choices: list[list[Site]]) -> list[Site]:
    """One of each point's candidates, so that the whole route is as short as it can be."""
    lengths, steps = np.zeros(len(choices[0])), []
    for before, after in zip(choices, choices[1:]):
        totals = lengths[:, None] + geodesy.course_and_distance(degrees_of(before)[:, None], degrees_of(after)[None])[1]
        lengths = totals.min(axis=0)
        steps.append(totals.argmin(axis=0))
    picks = [int(lengths.argmin())]
    for step in reversed(steps):
        picks.append(int(step[picks[-1]]))
    return [sites[pick] for sites, pick in zip(choices, reversed(picks))]
