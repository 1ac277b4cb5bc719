"""A last look at an input as a whole, for what a slip in reading leaves behind."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ..support import Remark, Topic, counted, listed
from .altitude import bare_figure
from .designation import nominal_heading, parse_designation
from .units import METRES_PER_FOOT

_HIGHEST_USUAL_LEVEL = 660
_FEET_LOST_IN_ROUNDING = 4
_SHORTEST_RUNWAY_FEET, _SHORTEST_PAD_FEET = 100, 10


def limit_doubts(lowers: Iterable[object], uppers: Iterable[object], remedy_for_metres: str) -> list[str]:
    """For limits as they were written. Those with no unit were taken as feet."""
    floors, ceilings = _bare_figures(lowers), _bare_figures(uppers)
    figures = floors + ceilings
    doubts = []
    odd = {figure: count for figure, count in figures.items() if figure % 50}
    as_metres = sorted(figure for figure in odd if _is_round(figure / METRES_PER_FOOT))
    # One odd figure in twelve is round as metres by chance.
    if as_metres and len(as_metres) * 2 > len(odd) and (len(as_metres) > 2 or len(as_metres) == len(figures)):
        doubts.append(
            f"{counted(sum(odd[figure] for figure in as_metres), 'limit')} with no unit, such as "
            f"{_examples(as_metres)}, are round figures only as metres. They were taken as feet. If they are metres, "
            f"{remedy_for_metres}."
        )
    levels = [figure for figure in figures if figure <= _HIGHEST_USUAL_LEVEL and figure % 50 and not figure % 5]
    if low := sorted({*levels, *(figure for figure in ceilings if figure <= 150)}):
        doubts.append(
            f"Limits with no unit, such as {_examples(low)}, were taken as feet, which is too low for most airspace. "
            f'If they are flight levels, write them as "FL{low[0]:g}".'
        )
    return doubts


def _bare_figures(values: Iterable[object]) -> Counter[float]:
    figures: Counter[float] = Counter()
    for value, count in Counter(values).items():
        if (figure := bare_figure(value)) and figure > 0:
            figures[figure] += count
    return figures


def _is_round(feet: float) -> bool:
    return abs(feet - round(feet, -2)) <= _FEET_LOST_IN_ROUNDING


def _examples(figures: list[float]) -> str:
    return listed([f"{figure:g}" for figure in figures[:4]])


def length_doubt(feet: int | None, runway: str) -> Remark | None:
    if not feet or feet >= _SHORTEST_RUNWAY_FEET:
        return None
    code = parse_designation(runway)[0]
    if code is not None and nominal_heading(code) is None and feet >= _SHORTEST_PAD_FEET:
        return None
    return Remark(Topic.DOUBTFUL, f"was kept as {feet} ft, in which no aircraft fits")
