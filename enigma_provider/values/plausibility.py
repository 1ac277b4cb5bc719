"""A last look at an input as a whole, for what a slip in reading leaves behind."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ..support import Remark, Topic, counted, listed, quoted
from .altitude import Code, bare_figure, datum_in, unit_in
from .designation import nominal_heading, parse_designation
from .units import METRES_PER_FOOT

_HIGHEST_USUAL_LEVEL = 660
_FEET_LOST_IN_ROUNDING, _ROUGH_FEET = 4, 83
_SAYS_METRES = re.compile(
    r"(?im)\b(altitudes?|heights?|limits?|höhen\w*|hauteurs?) (\w+ ){0,3}(in|en) (m|m[eè]t(er|re)[sn]?)\b"
    r"|^A[HL] [\d ]+\w* *\* *(m|met(er|re)s?) *$"
)
_SHORTEST_RUNWAY_FEET, _SHORTEST_PAD_FEET = 100, 10


class LimitDoubt(NamedTuple):
    words: str
    unit: str  # What the limits that name none may be in, as a mapping spells it.


def limit_doubts(
    lowers: Iterable[object], uppers: Iterable[object], remedy_for_metres: str, remarks: str = ""
) -> list[LimitDoubt]:
    """For limits as they were written. Those with no unit were taken as feet. `remarks` are a title, or comments."""
    lowers, uppers = Counter(lowers), Counter(uppers)
    floors, ceilings = _bare_figures(lowers), _bare_figures(uppers)
    figures, given = floors + ceilings, lowers + uppers
    doubts = []
    on_standard = _bare_figures({it: 1 for it in given if datum_in(it) is Code.FLIGHT_LEVEL})
    suspects, cause = _round_as_metres(figures, on_standard), "are round figures only as metres"
    in_metres, in_feet = (sum(count for it, count in given.items() if unit_in(it) == unit) for unit in ("m", "ft"))
    if not suspects and in_metres > in_feet and in_metres >= sum(figures.values()):
        suspects, cause = sorted(figures), "stand among limits in metres"
    elif not suspects and figures and (said := _SAYS_METRES.search(remarks)):
        suspects, cause = sorted(figures), f"stand in a file that says {quoted(said[0].strip())}"
    if suspects:
        count = counted(sum(figures[figure] for figure in suspects), "limit")
        words = f"{count} with no unit, such as {_examples(suspects)}, {cause}. They were taken as feet."
        doubts.append(LimitDoubt(f"{words} If they are metres, {remedy_for_metres}", "m"))
    levels = [figure for figure in figures if figure <= _HIGHEST_USUAL_LEVEL and figure % 50 and not figure % 5]
    if low := sorted({*levels, *(figure for figure in ceilings if figure <= 150)}):
        words = f"Limits with no unit, such as {_examples(low)}, were taken as feet, which is too low for most airspace"
        doubts.append(LimitDoubt(f'{words}. If they are flight levels, write them as "FL{low[0]:g}".', "FL"))
    return doubts


def _bare_figures(values: Mapping[object, int]) -> Counter[float]:
    figures: Counter[float] = Counter()
    for value, count in values.items():
        if (figure := bare_figure(value)) and figure > 0:
            figures[figure] += count
    return figures


def _round_as_metres(figures: Collection[float], on_standard: Collection[float]) -> list[float]:
    """Metric limits are round feet, converted exactly or to the nearest 50 m. `on_standard` are flight levels."""
    odd = [figure for figure in figures if figure % 50]
    exact = [figure for figure in odd if _feet_off(figure, 100) <= _FEET_LOST_IN_ROUNDING]
    # One odd figure in twelve is round as metres by chance, and one in three is so roughly.
    if exact and len(exact) * 2 > len(odd) and (len(exact) > 2 or len(exact) == len(figures)):
        return sorted(exact)
    rough = [figure for figure in figures if figure % 500 and not figure % 10 and _feet_off(figure, 500) <= _ROUGH_FEET]
    if len(rough) > 2 and len(rough) * 3 > len(figures) * 2:
        return sorted(rough)
    return sorted(figure for figure in rough if figure in on_standard and figure > _HIGHEST_USUAL_LEVEL)


def _feet_off(metres: float, step: int) -> float:
    feet = metres / METRES_PER_FOOT
    return abs(feet - round(feet / step) * step)


def _examples(figures: list[float]) -> str:
    return listed([f"{figure:g}" for figure in figures[:4]])


def length_doubt(feet: int | None, runway: str) -> Remark | None:
    if not feet or feet >= _SHORTEST_RUNWAY_FEET:
        return None
    code = parse_designation(runway)[0]
    if code is not None and nominal_heading(code) is None and feet >= _SHORTEST_PAD_FEET:
        return None
    return Remark(Topic.DOUBTFUL, f"was kept as {feet} ft, in which no aircraft fits")
