"""The page that sums up an update or a comparison, in the order in which a pilot needs it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from ...formats.enigma.contents import Contents
from ...geometry import areas
from ...model import AIRSPACE, SITE_TYPES, Airspace
from ...model.sites import AIRPORT, WAYPOINT
from ...support import ERROR, WARNING, Finding, Report, Topic, counted, listed
from ...support.origins import Scope
from ...support.report import grouped
from ...values.countries import NAMES
from ...values.periods import AIRAC_DAYS
from .. import changes
from ..changes import Change
from ..recipe import Recipe, Source
from ..update.planning import Update
from ..update.verdict import READY, Verdict
from . import sketch
from .markup import Html, alert, page, quiet, table, tag

_MOST_ROWS, _MOST_LOSSES = 25, 100
_MOST_DRAWN = 4000
_COLOURS = {changes.ADDED: sketch.RED, changes.CHANGED: sketch.ORANGE, changes.REMOVED: sketch.BLUE}
_URGENT = (Topic.LOST, Topic.BACK, Topic.DECIDE, Topic.IN_DOUBT, Topic.UNUSED, Topic.OUTSIDE)
_IN_CHANGES = "The panel's list has them all, as has the table of changes (CHANGES)."
_IN_REPORT = "The panel's list has them all, as has the report (REPORT)."


def needs_attention(finding: Finding) -> bool:
    """Losses, errors, decisions, and doubts about a whole input or the card."""
    is_of_a_whole = finding.topic is Topic.DOUBTFUL and finding.place.scope is not Scope.RECORD
    return finding.severity == ERROR or finding.topic in _URGENT or is_of_a_whole


def urgent(report: Report, verdict: Verdict | None = None) -> list[Finding]:
    """Without the verdict's reasons."""
    rows = [
        row for row in report.by_urgency() if needs_attention(row) and not (verdict and row.topic is Topic.IN_DOUBT)
    ]
    return sorted(rows, key=lambda row: row.topic is not Topic.LOST) + (verdict.listed if verdict else [])


def smaller_matters(report: Report) -> list[Finding]:
    warnings = (row for row in report.by_urgency() if row.severity == WARNING and row.topic is not Topic.HELD)
    return [row for row in warnings if not needs_attention(row)]


def of_update(update: Update, verdict: Verdict, report: Report, today: date, is_preview: bool) -> str:
    is_new = not update.card.data
    state = "Preview: nothing has been written." if is_preview else "The card is written."
    parts = [
        quiet(tag("b", state), f" {update.card.folder}, {update.recipe.updated}."),
        *_verdict(verdict),
        *_attention(report, verdict),
        tag("h2", "What changed"),
        *([tag("p", "This is a new card, so all of it is new.")] if is_new else _changes(update.changes)),
        *_own(update),
        tag("h2", "Map"),
        *_map(update.contents, [] if is_new else update.changes),
        tag("h2", "On the card"),
        _counts(update.contents, update.changes),
        quiet(_choice_words(update.recipe)),
        tag("h2", "Sources"),
        table(("Source", "Date", "Age"), [_source_row(source, today) for source in update.recipe.sources]),
        quiet(
            "A file that states no date is at least as old as its own time, and as the day when it was first read. "
            "Compare the instrument with a current chart before flight."
        ),
    ]
    return page("New card" if is_new else "Card update", parts)


def of_comparison(names: tuple[str, str], new: Contents, found: Sequence[Change], report: Report) -> str:
    parts = [
        quiet(f"From {names[0]} to {names[1]}."),
        *_attention(report),
        tag("h2", "What changed"),
        *_changes(found),
        tag("h2", "Map"),
        *_map(new, found),
        tag("h2", "In the new one"),
        _counts(new, found),
    ]
    return page("Comparison", parts)


def _verdict(verdict: Verdict) -> Iterator[Html]:
    yield tag("p", tag("b", verdict.words), style="" if verdict.level == READY else "alert")
    for reason in verdict.reasons:
        yield alert(f"{reason.item}: {reason.message}")


def _attention(report: Report, verdict: Verdict | None = None) -> Iterator[Html]:
    yield tag("h2", "Lost, or for you to decide")
    rows = urgent(report, verdict)
    most = min(sum(row.topic is Topic.LOST for row in rows), _MOST_LOSSES) + _MOST_ROWS
    if rows:
        groups = grouped(rows, lambda row: row.worded() if row.topic is Topic.LOST else row.message)
        cells = [(_heading(of[0]), listed([row.item for row in of], _MOST_ROWS), of[0].message) for of in groups]
        yield table(("What", "Item", "Why"), cells, most, _IN_REPORT)
    else:
        yield tag(
            "p", "Nothing else." if verdict and verdict.reasons else "Nothing was lost, and nothing needs a decision."
        )
    others = Counter(row.topic for row in smaller_matters(report))
    if others:
        kinds = "; ".join(
            f"{topic.summary[0].lower()}{topic.summary[1:]} ({counted(count, 'note')})"
            for topic, count in others.most_common()
        )
        yield quiet(f"Smaller matters are in the panel's list and in the report: {kinds}.")


def _heading(row: Finding) -> Html:
    if row.topic.severity == ERROR or row.topic is Topic.LOST:
        return tag("span", "Lost" if row.topic is Topic.LOST else "Left out", style="alert")
    return tag("span", "Decide" if row.topic is Topic.DECIDE else "Check")


def _changes(found: Sequence[Change]) -> Iterator[Html]:
    if not found:
        yield tag("p", "Nothing.")
    groups = {
        "New, lowered or enlarged restricted airspace": [item for item in found if item.restricts_more],
        "Other airspace": [item for item in found if item.kind == AIRSPACE and not item.restricts_more],
        "Airports and waypoints": [item for item in found if item.kind != AIRSPACE],
    }
    for number, (title, members) in enumerate(groups.items()):
        if members:
            yield tag("p", f"{title}: {len(members):,}", style="" if number else "alert")
            rows = [(item.change, item.item, item.detail) for item in members]
            yield table(("Change", "Item", "Detail"), rows, _MOST_ROWS if number else _MOST_LOSSES, _IN_CHANGES)


def _own(update: Update) -> Iterator[Html]:
    yield tag("h2", "Your own items")
    rows = [(f"{item.kind}, {item.status}", item.item, item.detail) for item in update.own]
    yield table(("What", "Item", "Detail"), rows, _MOST_ROWS, _IN_REPORT) if rows else tag("p", "The card has none.")


def _map(contents: Contents, found: Sequence[Change]) -> Iterator[Html]:
    points = [(point.longitude, point.latitude) for point in contents.airports or contents.waypoints]
    changed = [item.new or item.old for item in found]
    frame = sketch.corners([*contents.airspaces, *(record for record in changed if isinstance(record, Airspace))])
    frame += points + [site.position for site in changed if isinstance(site, SITE_TYPES)]
    drawing = sketch.Sketch(frame, 700, 440)
    drawing.outlines(contents.airspaces[:: len(contents.airspaces) // _MOST_DRAWN + 1], sketch.GREY, 0.5)
    drawing.dots(points[:: len(points) // _MOST_DRAWN + 1], "#6d7383", 0.8)
    for change, colour in _COLOURS.items():
        drawn = [item.new or item.old for item in found if item.change == change][:_MOST_DRAWN]
        outlines = [record for record in drawn if isinstance(record, Airspace)]
        drawing.outlines(outlines, colour, 1.3, 0.25)
        # A dot as well, since a small area is smaller than a pixel.
        small = [areas.centre(record.box) for record in outlines if areas.width_metres(record.box) < 10_000]
        drawing.dots(small + [site.position for site in drawn if isinstance(site, SITE_TYPES)], colour, 2.5)
    yield drawing.picture("Map of the card")
    legend = "Red is added, orange is changed, blue is removed. The rest is grey."
    yield quiet(legend if found else "Airspace and airfields.")


def _counts(contents: Contents, found: Sequence[Change]) -> Html:
    totals = Counter(site.kind for site in contents.sites()) + Counter({AIRSPACE: len(contents.airspaces)})
    tally = Counter((item.kind, item.change) for item in found)
    columns = (changes.ADDED, changes.REMOVED, changes.CHANGED)
    rows = [
        (title, f"{totals[kind]:,}", *(f"{tally[kind, change]:,}" for change in columns))
        for kind, title in ((AIRSPACE, "Airspaces"), (AIRPORT, "Airports"), (WAYPOINT, "Other waypoints"))
    ]
    return table(("", "In all", *map(str.capitalize, columns)), rows)


def _choice_words(recipe: Recipe) -> str:
    countries = ", ".join(NAMES[code] for code in recipe.countries) or "all"
    remarks = " With the sources' remarks on airfields." if recipe.has_remarks else ""
    area = "an extent" if recipe.extent else "everywhere"
    area = f"{recipe.radius_nm:g} NM around {recipe.around}" if recipe.around else area
    return f"Countries: {countries}. Area: {area}. Up to: {recipe.ceiling or 'any height'}.{remarks}"


def _source_row(source: Source, today: date) -> tuple[str, Html, Html]:
    days = (today - (source.dated or today)).days
    words = counted(max(days, 0), "day") if source.is_date_stated else f"at least {counted(max(days, 0), 'day')}"
    age = tag("span", words)
    if days > AIRAC_DAYS:
        age = tag("span", f"{words}: older than one AIRAC cycle", style="alert")
    elif days < -1 and source.is_date_stated:
        age = tag("span", f"not in force for {counted(-days, 'day')}", style="alert")
    return source.location, tag("span", source.dated or "", style="unbroken"), age
