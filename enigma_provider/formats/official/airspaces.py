"""A file's drafts as airspaces: one for each layer, and for each pair of limits that its parts have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...geometry import wkb
from ...geometry.outlines import BATCH, report_left_out
from ...model import Airspace, Frequency
from ...support import Remark, Report, Topic, limits, listed
from ...values import airspace_types, icao_regions
from ...values.altitude import UNDEFINED, inversion
from ...values.codes import BOTH_LEVELS
from ...values.frequency import AIR_BAND_HERTZ, VOICE, frequency_text, in_band
from ...values.units import nearest
from . import kinds
from .account import Account
from .drafts import Draft, Operation
from .heights import NO_HEIGHTS, Heights
from .solids import Solids, Solver

_EMERGENCY_HERTZ = (121_500_000, 243_000_000)
_MOST_NOTED_RADIOS = 4
_MORE_RADIOS = Remark(Topic.DROPPED, "It has room for two frequencies of the air band. Further ones are only a remark.")
_NOWHERE_DEGREES = 0.25
_NOWHERE = Remark(
    Topic.DOUBTFUL, "It reaches 0 N 0 E, which stands for no position. It may be missing or wrong at its real place."
)
_ONLY_PARTS = "Not written again, since they only sum up parts that are airspaces of their own"
# What a layer or a part takes from its whole, where it has none.
_INHERITED = ("name", "designator", "radios", "times", "level", "country")


def airspaces_of(drafts: Sequence[Draft], account: Account, countries: Sequence[str] = ()) -> list[Airspace]:
    """Their outlines must be drawn. `countries` are those of the file's airfields."""
    limits.check_count(len(drafts), "airspaces")
    solver, report = Solver(account.report.progress), account.report
    _set_countries(drafts, countries)
    sums, airspaces = _hand_down(drafts), []
    steps = (step for draft in drafts for own in (draft, *draft.layers) for step in own.steps)
    sources = {step.source for step in steps if isinstance(step.source, Draft)}
    for draft in report.progress.each(drafts, 256):
        solids, of_outline = solver.solids(draft), solver.remarks.get(draft, [])
        if solids and draft in sums:
            of_outline = [remark for remark in of_outline if remark.topic is Topic.NO_GEOMETRY]
        layers = _layers(draft, solids, solver) if draft not in sums else []
        for remark in dict.fromkeys([*(draft.remarks if solids else ()), *of_outline]):
            report.remark(remark, draft.place)
        draft.remarks = []
        if not solids:
            for lost in draft.layers or [draft]:
                report_left_out(solver.failures[draft], lost.origin.place(lost.title or draft.title), report)
        elif draft in sums:
            account.name(Topic.NOT_NEEDED, _ONLY_PARTS, draft.title)
            report.skipped += 1
        for layer, heights, shape in layers:
            airspaces.append(_airspace(layer, heights, shape))
            for remark in dict.fromkeys(layer.remarks):
                report.remark(remark, layer.place)
        if draft not in sources:
            solver.forget(draft)
    _report_misplaced(airspaces, report)
    return airspaces


def _report_misplaced(airspaces: list[Airspace], report: Report) -> None:
    """A publisher that lacks a corner, or a circle's centre, writes zeros."""
    for rows in report.progress.batches(len(airspaces), BATCH):
        batch = airspaces[rows]
        rings = wkb.to_rings([airspace.shape for airspace in batch])
        is_nowhere = (np.abs(rings.points) < _NOWHERE_DEGREES).all(axis=1)
        for at in np.unique(np.repeat(rings.owners, rings.lengths)[is_nowhere]).tolist():
            report.remark(_NOWHERE, batch[at].origin.place(batch[at].name))


def _set_countries(drafts: Sequence[Draft], of_airfields: Sequence[str]) -> None:
    """A designator such as LIMA only looks like a location indicator, so it counts for the file's own state alone."""
    stated = {*of_airfields, *(draft.country for draft in drafts)}
    for draft in drafts:
        draft.country = draft.country or icao_regions.country_of_designator(draft.designator, stated)
    known = Counter(filter(None, [*of_airfields, *(draft.country for draft in drafts)]))
    for home, _ in known.most_common(1):
        for draft in drafts:
            if not draft.country and icao_regions.country_of(draft.designator[:4]) == home:
                draft.country = home


def _hand_down(drafts: Sequence[Draft]) -> set[Draft]:
    """Gives parts what only their whole states, and tells which wholes have nothing more to say."""
    written, sums = set(drafts), set()
    for draft in drafts:
        parts = _parts_of(draft)
        mere_parts = {part for part in parts if kinds.is_part(part.code)}
        for part in mere_parts:
            _inherit(part, draft)
            part.airspace_class = part.airspace_class or draft.airspace_class
        if parts and _only_sums_up(draft, mere_parts, written):
            sums.add(draft)
            for part in parts:
                _inherit(part, draft)
                part.notes = [*part.notes, *draft.notes]
    return sums


def _parts_of(draft: Draft) -> list[Draft]:
    added = (step.source for step in draft.steps if step.operation is Operation.ADD)
    return [source for source in added if isinstance(source, Draft)]


def _inherit(piece: Draft, whole: Draft) -> None:
    if kinds.is_untyped(piece.code):
        piece.code, piece.local_type = whole.code, piece.local_type or whole.local_type
    for name in _INHERITED:
        setattr(piece, name, getattr(piece, name) or getattr(whole, name))


def _only_sums_up(draft: Draft, mere_parts: set[Draft], written: set[Draft]) -> bool:
    """As "LORIENT" does of "LORIENT 1" and "LORIENT 2". Writing it would put each of them on the card twice."""

    def stands_for_it(part: Draft) -> bool:
        is_alike = kinds.are_alike(part.code, draft.code) and draft.airspace_class in ("", part.airspace_class)
        return part in written and is_alike and (part in mere_parts or part.title.startswith(draft.title))

    if draft.heights != NO_HEIGHTS or draft.layers or any(step.heights != NO_HEIGHTS for step in draft.steps):
        return False
    parts = _parts_of(draft)
    missing = sum(isinstance(step.source, str) and step.operation is Operation.ADD for step in draft.steps)
    return len(parts) + missing == len(draft.steps) and all(map(stands_for_it, parts))


def _layers(draft: Draft, solids: Solids, solver: Solver) -> list[tuple[Draft, Heights, bytes]]:
    """Each with a draft that has only its own remarks. The heights that no layer has stay with the whole."""
    if len(solids) == 1 and not draft.layers:  # As most are. Its remarks are reported before it gets new ones.
        return [(draft, heights, shape) for heights, shape in solids.items()]
    found = []
    for layer in draft.layers if solids else ():
        for heights, shape in _solids_of(layer, solids, solver):
            _inherit(own := replace(layer, notes=[*layer.notes, *draft.notes], remarks=[*layer.remarks]), draft)
            found.append((own, heights, shape))
    taken = [heights for _, heights, _ in found]
    for whole, shape in solids.items():
        found += [(replace(draft, remarks=[]), rest, shape) for rest in (whole.without(taken) if taken else [whole])]
    return found


def _solids_of(layer: Draft, solids: Solids, solver: Solver) -> list[tuple[Heights, bytes]]:
    """A layer with limits of its own has all the ground. Where the whole has several volumes, it lies within each."""
    found = []
    for whole, shape in solids.items():
        sides = zip(Heights._fields, layer.heights, whole)
        own = Heights(*(it if it != UNDEFINED or side in layer.unreadable else theirs for side, it, theirs in sides))
        if heights := own.within(whole) if len(solids) > 1 else own:
            found.append((heights, shape))
    is_by_itself = len(solids) > 1 and UNDEFINED not in layer.heights and (layer.steps or not found)
    return list(solver.flattened(solids, layer.heights).items()) if is_by_itself else found


def _airspace(draft: Draft, heights: Heights, shape: bytes) -> Airspace:
    """Adds to the draft's remarks."""
    for side, limit in zip(Heights._fields, heights):
        if limit == UNDEFINED and side not in draft.unreadable:
            draft.remarks.append(Remark(Topic.ASSUMED, f"It has no {side} limit, so that is undefined."))
    if inverted := inversion(*heights):
        draft.remarks.append(Remark(Topic.DOUBTFUL, f"{inverted} Both were kept."))
    letter = (draft.airspace_class and airspace_types.class_letter(draft.airspace_class)) or ""
    found = kinds.classify(draft.code, draft.local_type, letter, draft.title, heights.lower.is_surface)
    draft.remarks += filter(None, [found.remark])
    odd_class = "" if letter or airspace_types.may_be_class(draft.airspace_class) else f"Class {draft.airspace_class}"
    radios = _two_radios(draft)
    notes = (odd_class, draft.local_type, *draft.notes)
    # The class comes before the remarks, which are often cut.
    airspace_class, lead = airspace_types.class_and_exception(found.code, found.airspace_class, found.source_word)
    first, second, *_ = *(nearest(radio.hertz / 1000) for radio in radios), 0, 0
    return Airspace(
        draft.title,
        found.code,
        *heights,
        airspace_class,
        (first, second),
        icao=draft.designator,
        comm_name=" / ".join(dict.fromkeys(radio.remark for radio in radios if radio.remark)),
        exception=" ".join("; ".join(dict.fromkeys(filter(None, (*lead.split("; "), *notes)))).split()),
        level=draft.level or BOTH_LEVELS,
        times=" ".join(draft.times.split()),
        shape=shape,
        country=draft.country,
        origin=draft.origin,
    )


def _two_radios(draft: Draft) -> list[Frequency]:
    """Those that a pilot would call first."""

    def rank(radio: Frequency) -> tuple[bool, ...]:
        is_recorded = radio.type == "ATIS"
        return (
            not in_band(radio.hertz / 1000, VOICE),
            radio.hertz in _EMERGENCY_HERTZ,
            is_recorded,
            radio.hertz not in AIR_BAND_HERTZ,
        )

    if not draft.radios:
        return []
    ranked = sorted(draft.radios, key=rank)
    by_hertz = {radio.hertz: radio for radio in reversed(ranked)}
    radios = [by_hertz[hertz] for hertz in dict.fromkeys(radio.hertz for radio in ranked)]
    kept = [radio for radio in radios[:2] if in_band(radio.hertz / 1000, VOICE)]
    if rest := [frequency_text(radio.hertz) for radio in radios[len(kept) :]]:
        draft.notes = [f"also {listed(rest, _MOST_NOTED_RADIOS)}", *draft.notes]
        draft.remarks.append(_MORE_RADIOS)
    return kept
