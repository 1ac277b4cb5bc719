"""One part's airspaces, chosen, and as a card holds them."""

from __future__ import annotations

from itertools import repeat
from typing import Any

from ...formats.sheet import OTHER_KIND
from ...geometry import outlines, stored, wkb
from ...geometry.areas import meets
from ...geometry.outlines import BATCH, report_outlines
from ...model import TEXT_FIELDS, Airspace, Rows, columns_of, records_of
from ...support import Report, counted
from ...tables.airspaces import read_airspaces
from ...tables.parts import Part, Settings
from ...tables.table import fitted_texts
from ...values.lengths import STRING_LENGTH
from .groups import chosen_records


def airspaces_from(part: Part, settings: Settings, fits_texts: bool = True) -> list[Airspace]:
    report = settings.report
    with report.progress.stage(0, 0.5):
        known = part.records
        given = chosen_records(part, known.airspaces, settings)[0] if known else read_airspaces(part, settings)
    with report.progress.stage(0.5, 1):
        return chosen(*as_stored(given, report, fits_texts), settings, names_all=False)


def as_stored(given: list[Airspace], report: Report, fits_texts: bool = True) -> tuple[list[Airspace], list[Airspace]]:
    """Those that can be stored: with their origins, and as a card holds them."""
    given = _with_stored_outlines(given, report)
    report.locate((it.origin, it) for it in given)
    texts = columns_of(given, *TEXT_FIELDS)
    for name, role in TEXT_FIELDS.items() if fits_texts else ():
        texts[name] = fitted_texts(texts[name], STRING_LENGTH, role, lambda at: given[at].place, report)
    values = columns_of(given, "type", "lower", "upper", "kilohertz", "box", "points")
    return given, records_of(Airspace, len(given), **texts, **values)


def chosen(given: list[Airspace], airspaces: list[Airspace], settings: Settings, names_all: bool) -> list[Airspace]:
    report, choice = settings.report, settings.choice
    if not (given and (choice.extent or choice.ceiling)):
        return airspaces
    rows = Rows(given[0].origin.provenance, [airspace.origin.row for airspace in given], report)
    outside = {at for at, it in enumerate(given) if choice.extent and not any(meets(it, box) for box in choice.extent)}
    above = {at for at, airspace in enumerate(given) if not choice.reaches(airspace.lower)} - outside
    for gone, cause in ((outside, "outside the extent"), (above, "that start above the ceiling")):
        names = f": {', '.join(given[at].name.split()[0] for at in sorted(gone))}" if names_all else ""
        rows.leave_out(sorted(gone), f"{counted(len(gone), 'airspace')} {cause} were left out{names}.")
    return [airspace for at, airspace in enumerate(airspaces) if at not in outside and at not in above]


def _with_stored_outlines(given: list[Airspace], report: Report) -> list[Airspace]:
    """Without those that have no outline. It works in the list itself, so that each shape is freed as it is done."""
    for batch in report.progress.batches(len(given), BATCH):
        airspaces = given[batch]
        found = outlines.for_file(wkb.to_rings([airspace.shape for airspace in airspaces]), report.progress)
        boxes, points = stored.boxes(found.rings), stored.join(found.rings, len(airspaces))
        for at, airspace in [(at, it) for at, it in enumerate(airspaces) if at not in boxes]:
            boxes[at] = airspace.box
            if airspace.points and not airspace.shape:  # It is as a card stored it.
                points[at] = airspace.points
            else:
                cause = "is no polygon" if airspace.shape == OTHER_KIND else "is missing: the feature has no geometry"
                found.failures.setdefault(at, cause)
        columns = dict(zip(Airspace._fields, zip(*airspaces)))
        made: dict[str, Any] = {"box": map(boxes.get, range(len(points))), "points": points, "shape": repeat(None)}
        given[batch] = records_of(Airspace, len(airspaces), **{**columns, **made})
        report_outlines(found, range(batch.start, batch.stop), lambda at: given[at].place, report)
    kept = [airspace for airspace in given if airspace.points]
    if len(kept) < len(given):
        report.withdraw(given[0].origin.provenance, [it.origin.row for it in given], [it.origin.row for it in kept])
    return kept
