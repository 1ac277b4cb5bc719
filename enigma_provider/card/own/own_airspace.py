"""An airspace from a form's texts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ...formats.enigma.contents import Contents
from ...geometry import areas
from ...model import Airspace
from ...support import EnigmaError, Place, Report, Topic, label, quoted, refused
from ...support.origins import in_form
from ...support.text import fit
from ...values import airspace_types, notam, periods, plausibility
from ...values.altitude import UNDEFINED, UNLIMITED_FEET, Limit, inversion, parse_limit
from ...values.codes import AIRSPACE_CODES
from ...values.lengths import STRING_LENGTH
from .. import wording
from ..update.merging import HOW_TO_REMOVE
from .typed_outline import read_outline


class Typed(NamedTuple):
    name: str
    type: str
    lower: str
    upper: str
    times: str = ""

    @staticmethod
    def of(values: Mapping[str, str]) -> Typed:
        """From the forms' parameters."""
        return Typed(*(values[name.upper()] for name in Typed._fields))


def from_notam(
    typed: Typed, outline: str | None, card: Contents, report: Report, old: Airspace | None = None
) -> Airspace:
    """The area that it replaces, `old`, gives what the form has no box for, and the outline if none is given."""
    place = in_form(typed.name)
    box, points = (old.box, old.points) if old and outline is None else read_outline(outline or "", card, place, report)
    typed = typed._replace(lower=notam.limit_words(typed.lower, "LOWER"), upper=notam.limit_words(typed.upper, "UPPER"))
    record = described(typed, report, old)._replace(box=box, points=points)
    report.echo(f"Understood {quoted(record.name)} as {wording.airspace_words(record)}.")
    _report_end(typed.times, place, report)
    if record in card.airspaces:
        cause = f"The card has {quoted(record.name)} already, with this outline and these limits."
        raise EnigmaError(f"{cause} Nothing was changed.")
    for other in card.airspaces:
        if other.name == record.name and areas.shared_part(other, record):
            message = f"The card has an area of this name here already ({wording.airspace_words(other)}), which stays."
            report.add(Topic.DOUBTFUL, place, f"{message} To correct it, change that one instead. {HOW_TO_REMOVE}")
    return record


def _report_end(times: str, place: Place, report: Report) -> None:
    remedy = 'Write it as in the NOTAM, such as "C) 2612281600" or "until 28 Dec 2026 16:00".'
    if past := periods.past_words(times, periods.start_of(None)):
        report.add(Topic.DOUBTFUL, place, f"{past} Check {label('TIMES')}.")
    elif periods.is_unclear(times):
        report.add(Topic.UNREADABLE, place, f"{periods.NOT_UNDERSTOOD} {remedy}")
    elif end := periods.end_of(times):
        report.echo(f"Understood its end as {end.moment:%Y-%m-%d %H:%M} UTC{', estimated' if end.is_estimate else ''}.")
    elif times:
        report.echo(f"No end was understood in {label('TIMES')}, so it will never be marked as ended.")


def described(typed: Typed, report: Report, old: Airspace | None = None) -> Airspace:
    """The typed values, in place of the old airspace's. It gets no outline here."""
    if not typed.name.strip():
        raise EnigmaError(f"{label('NAME')} is empty. Give the area a name, such as the NOTAM's number.")
    place = in_form(typed.name)
    lower, upper = _limit(typed.lower, "LOWER", place, report), _limit(typed.upper, "UPPER", place, report)
    if inverted := inversion(lower, upper):
        raise EnigmaError(f"{inverted} Correct {label('LOWER')} or {label('UPPER')}.")
    if (lower.feet(upper=False) or 0) > (upper.feet(upper=True) or UNLIMITED_FEET):
        message = f"The figure of {label('LOWER')} is above that of {label('UPPER')}. Check both, and their datums."
        report.add(Topic.DOUBTFUL, place, message)
    for doubt, _ in plausibility.limit_doubts([typed.lower], [typed.upper], 'add "m" to them.'):
        report.add(Topic.DOUBTFUL, place, doubt)
    found = _type(typed, lower, place, report)
    letter, exception = airspace_types.class_and_exception(found.code, found.airspace_class, found.source_word)
    name, times = (fitted_text(getattr(typed, what), STRING_LENGTH, what, place, report) for what in ("name", "times"))
    kept = old or Airspace(name, found.code, lower, upper)
    kept = kept._replace(airspace_class=letter or kept.airspace_class, exception=exception or kept.exception)
    return kept._replace(name=name, type=found.code, lower=lower, upper=upper, times=times)


def fitted_text(text: str, length: int, what: str, place: Place, report: Report) -> str:
    fitted, remark = fit(text, length)
    report.remark(remark, place, f"The {what}", text)
    return fitted


def _limit(text: str, name: str, place: Place, report: Report) -> Limit:
    limit, remark = parse_limit(text, upper=name == "UPPER")
    if limit == UNDEFINED or (remark and remark.topic is Topic.DROPPED):
        fault = f"{quoted(text)}, which is not one such limit" if text else "empty"
        raise EnigmaError(f"{label(name)} is {fault}. Write it as on a chart: GND, 1500 ft AGL, 4500 ft or FL95.")
    report.remark(remark, place, label(name), text)
    return limit


def _type(typed: Typed, lower: Limit, place: Place, report: Report) -> airspace_types.Classified:
    if not (airspace_types.type_named(typed.type) or airspace_types.class_letter(typed.type)):
        raise refused("TYPE", typed.type, f"which is no type of airspace. Choose one of {', '.join(AIRSPACE_CODES)}.")
    found = airspace_types.classify(typed.type, None, "", lower.is_surface, d_is_class=False)
    report.remark(found.remark, place)
    return found
