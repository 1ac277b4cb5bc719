"""The page that sums up an update or a comparison, in the order in which a pilot needs it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ...formats.enigma.contents import Contents
from ...geometry import areas
from ...model import AIRSPACE, SITE_TYPES, Airspace
from ...model.sites import AIRPORT, WAYPOINT
from ...support import ERROR, WARNING, Finding, Report, Topic, counted, listed, whole
from ...support.origins import Scope
from ...support.report import grouped
from ...values.countries import NAMES
from .. import changes
from ..changes import Change
from ..recipe import AIRAC_DAYS, Recipe, Source
from ..update.planning import Update
from . import sketch
from .markup import Html, alert, page, quiet, table, tag

_MOST_ROWS, _MOST_LOSSES, _MOST_SOURCES = 25, 100, 2
_MOST_DRAWN = 4000
_COLOURS = {changes.ADDED: sketch.RED, changes.CHANGED: sketch.ORANGE, changes.REMOVED: sketch.BLUE}
_URGENT = (Topic.LOST, Topic.DECIDE, Topic.UNUSED, Topic.OUTSIDE)
_IN_CHANGES = "The panel's list has them all, as has the table of changes (CHANGES)."
_IN_REPORT = "The panel's list has them all, as has the report (REPORT)."


def needs_attention(finding: Finding) -> bool:
    """Losses, errors, decisions, and doubts about a whole input or the card."""
    is_of_a_whole = finding.topic is Topic.DOUBTFUL and finding.place.scope is not Scope.RECORD
    return finding.severity == ERROR or finding.topic in _URGENT or is_of_a_whole


def urgent(report: Report) -> list[Finding]:
    return sorted(filter(needs_attention, report.by_urgency()), key=lambda row: row.topic is not Topic.LOST)


def untimely_sources(recipe: Recipe) -> list[Finding]:
    early = "and not in force yet. Until then, what it withdraws still applies."
    advice = f"Airspace changes every {AIRAC_DAYS} days: look for a newer one."
    found = [(source, early) for source in recipe.early_sources()]
    found += [(source, f"{recipe.age_of(source):,} days old. {advice}") for source in recipe.old_sources()]
    report = Report()
    for source, words in found:
        report.add(Topic.DECIDE, whole(source.name, "source"), f"It is of {source.dated}, {words}")
    return report.findings


def of_update(update: Update, report: Report, is_preview: bool) -> str:
    is_new = not update.card.data
    state = "Preview: nothing has been written." if is_preview else "The card is written."
    parts = [
        quiet(tag("b", state), f" {update.card.folder}, {update.recipe.updated}."),
        *_attention(report, untimely_sources(update.recipe)),
        tag("h2", "What changed"),
        *([tag("p", "This is a new card, so all of it is new.")] if is_new else _changes(update.changes)),
        *_own(update),
        tag("h2", "Map"),
        *_map(update.contents, [] if is_new else update.changes),
        tag("h2", "On the card"),
        _counts(update.contents, update.changes),
        quiet(_choice_words(update.recipe)),
        tag("h2", "Sources"),
        table(("Source", "Date", "Age"), [_source_row(source, update.recipe) for source in update.recipe.sources]),
        quiet(
            "A date is the one in the file's header, or else the file's own. Compare the instrument with a current "
            "chart before flight."
        ),
    ]
    return page("New card" if is_new else "Card update", parts)


def of_comparison(names: tuple[str, str], new: Contents, found: Sequence[Change], report: Report) -> str:
    parts = [
        quiet(f"From {names[0]} to {names[1]}."),
        *_attention(report, []),
        tag("h2", "What changed"),
        *_changes(found),
        tag("h2", "Map"),
        *_map(new, found),
        tag("h2", "In the new one"),
        _counts(new, found),
    ]
    return page("Comparison", parts)


def _attention(report: Report, of_sources: Sequence[Finding]) -> Iterator[Html]:
    yield tag("h2", "Lost, or for you to decide")
    rows = urgent(report)
    for row in of_sources[:_MOST_SOURCES]:
        yield alert(f"{row.item}: {row.message}")
    if len(of_sources) > _MOST_SOURCES:
        yield alert("More sources are not current: see the end.")
    most = min(sum(row.topic is Topic.LOST for row in rows), _MOST_LOSSES) + _MOST_ROWS
    if rows:
        groups = grouped(rows, lambda row: row.worded() if row.topic is Topic.LOST else row.message)
        cells = [(_heading(of[0]), listed([row.item for row in of], _MOST_ROWS), of[0].message) for of in groups]
        yield table(("What", "Item", "Why"), cells, most, _IN_REPORT)
    else:
        yield tag("p", "Nothing was lost, and nothing needs a decision.")
    others = Counter(row.topic for row in report.findings if row.severity == WARNING and not needs_attention(row))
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
    area = "an extent" if recipe.extent else "everywhere"
    area = f"{recipe.radius_nm:g} NM around {recipe.around}" if recipe.around else area
    return f"Countries: {countries}. Area: {area}. Up to: {recipe.ceiling or 'any height'}."


def _source_row(source: Source, recipe: Recipe) -> tuple[str, Html, Html]:
    days = recipe.age_of(source)
    age = tag("span", counted(max(days, 0), "day"))
    if source in recipe.old_sources():
        age = tag("span", f"{days:,} days: older than one AIRAC cycle", style="alert")
    elif source in recipe.early_sources():
        age = tag("span", f"not in force for {counted(-days, 'day')}", style="alert")
    return source.location, tag("span", source.dated or "", style="unbroken"), age
