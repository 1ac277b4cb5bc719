"""An item that two sources have goes in once, as the first gives it. A single source's records are never joined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter

from ...geometry.areas import metres_between
from ...model import Airfield, Airspace, Holds, Point, Site
from ...support import Place, Report, Topic, counted, listed, whole
from ...values.codes import AIRPORT_TYPES
from .. import pairing, wording
from ..pairing import SAME_PLACE_METRES, Likeness
from .filling import Repeats, report_filled, with_values_of
from .groups import Group
from .likenesses import AGAIN_THE_FIELD, SAME_FIELD, SAME_POINT, differ_in_idents


def _report_repeats(source: str, noun: str, names: Sequence[str], report: Report) -> None:
    if names:
        message = f"{counted(len(names), noun)} that an earlier source has too went in once, as that source gives them"
        report.skip(Topic.NOT_NEEDED, whole(source, "source"), f"{message}: {listed(names)}.", len(names))


def _report_doubts(source: str, fields: Sequence[tuple[Site, Site]], report: Report) -> None:
    """Each pair is an earlier source's airfield, and this source's."""
    apart = [a.ident or a.name for a, b in fields if metres_between(a.position, b.position) > SAME_PLACE_METRES]
    recoded = [f"{b.ident or b.name} as {a.ident or a.name}" for a, b in fields if differ_in_idents(a, b)]
    for names, doubt in (
        (apart, "over 1 km from where an earlier source has them. The earlier place was kept"),
        (recoded, "that an earlier source has under other identifiers. Those were kept"),
    ):
        if names:
            message = f"It has {counted(len(names), 'airport')} {doubt}: {listed(names)}."
            report.add_for_all(Topic.DOUBTFUL, whole(source, "source"), message, names)


def join_airspaces(sources: Sequence[tuple[str, Sequence[Airspace]]], report: Report) -> list[Airspace]:
    joined: list[Airspace] = []
    for source, records in sources:
        same = pairing.airspace_pairing(joined, records, report.progress)
        same.by_equal(lambda record: record)
        same.by_likeness(Likeness(pairing.use_and_limits, SAME_PLACE_METRES, pairing.nearly_the_same))
        repeats = set(same.pairs.values())
        _report_repeats(source, "airspace", [wording.airspace_name(records[at]) for at in sorted(repeats)], report)
        same.by_likeness(Likeness(pairing.name_key, SAME_PLACE_METRES, _may_be_editions))
        for earlier, at in same.pairs.items():
            if at not in repeats:
                limits = " and as ".join(wording.airspace_words(record) for record in (joined[earlier], records[at]))
                message = f"Two sources have it, as {limits}. They may be two editions."
                message += " Both were kept: remove the older source."
                report.add(Topic.DECIDE, Place(wording.airspace_name(records[at]), source, spot=records[at]), message)
        joined += [record for at, record in enumerate(records) if at not in repeats]
    return joined


def _may_be_editions(one: Airspace, other: Airspace) -> bool:
    are_unequal = pairing.limits_key(one) != pairing.limits_key(other)
    return are_unequal and pairing.heights_overlap(one, other) and pairing.nearly_the_same(one, other)


def join_groups(groups: Sequence[Group], labels: Sequence[str], report: Report) -> tuple[list[Group], list[Repeats]]:
    """Without the points that an earlier file has, which it also gives. `labels` are the files'."""
    joined: list[Group] = []
    all_repeats = []
    for group in list(_without_twins(groups, report)):
        earlier = [other for other in joined if other.file < group.file and other.sites]
        firsts: dict[int, int] = {}
        for are_fields, noun in ((True, "airport"), (False, "waypoint")) if earlier else ():
            found = _repeats(earlier, group, are_fields, labels[group.file], report)
            names = [group.sites[row].ident or group.sites[row].name for row in sorted(found)]
            _report_repeats(labels[group.file], noun, names, report)
            firsts.update(found)
        rows = sorted(firsts)
        all_repeats.append(Repeats(group.take(rows), [firsts[row] for row in rows], labels[group.file]))
        group.left_out.update((group.keys[row], Topic.REPLACED) for row in rows)
        joined.append(group.without(firsts) if firsts else group)
    for before, after in zip(groups, joined):
        if after is not before:
            kept = (site.origin.row for other in joined if other.source is before.source for site in other.sites)
            report.withdraw(before.source, (site.origin.row for site in before.sites), kept)
    return joined, all_repeats


def _without_twins(groups: Sequence[Group], report: Report) -> Iterator[Group]:
    """A card's layers in one file have each airport among the waypoints too. It takes that one's place in the order."""
    for group in groups:
        beside = [it for it in groups if it.file == group.file and it.source is not group.source and not it.is_packed]
        lists = [it for it in beside if it.holds is Holds.AIRPORTS and group.holds is Holds.WAYPOINTS]
        airports = {(site.ident, site.position): (it, row) for it in lists for row, site in enumerate(it.sites)}
        keys = ((row, (site.ident, site.position)) for row, site in enumerate(group.sites if airports else ()))
        twins = {row: airports.pop(key) for row, key in keys if key[0] and key in airports}
        for row, (other, at) in twins.items():
            other.ranks[at] = group.ranks[row]
            other.sites[at] = other.sites[at]._replace(name=other.sites[at].name or group.sites[row].name)
        if twins:
            message = f"{counted(len(twins), 'waypoint')} that the file has as airports too went in once."
            report.skip(Topic.NOT_NEEDED, group.source.whole, message, len(twins))
        yield group.without(twins) if twins else group


def _is_field(site: Site) -> bool:
    """An export keeps a waypoint of an airport's type as a waypoint, but it is the same thing as that airport."""
    return isinstance(site, Airfield) or (site.type != 0 and site.type in AIRPORT_TYPES)


def _repeats(earlier: Sequence[Group], group: Group, are_fields: bool, label: str, report: Report) -> dict[int, int]:
    """The rows of the group's airfields, or of its other points, that the earlier groups have, with that one's rank."""
    rows = [row for row, site in enumerate(group.sites) if _is_field(site) == are_fields]
    # An airport of no type is a plain waypoint in a card's waypoint file, so those are compared too.
    known = [
        (other, at)
        for other in (earlier if rows else ())
        for at, site in enumerate(other.sites)
        if _is_field(site) == are_fields or (site.type == 0 and not are_fields)
    ]
    if not known:
        return {}
    same = pairing.site_pairing([it.sites[at] for it, at in known], [group.sites[row] for row in rows], report.progress)
    same.by_equal(attrgetter("ident", "codes", "name", "type", "position"))
    for likeness in SAME_FIELD if are_fields else SAME_POINT:
        same.by_likeness(likeness)
    pairs, filled = list(same.pairs.items()), []
    if are_fields:
        same.free_the_old()
        same.by_likeness(AGAIN_THE_FIELD)
        pairs += same.pairs.items()
        _report_doubts(label, [(known[a][0].sites[known[a][1]], group.sites[rows[b]]) for a, b in pairs], report)
    for first, second in pairs:
        (other, at), repeat = known[first], group.sites[rows[second]]
        site = with_values_of(other.sites[at], repeat)
        filled += [] if site is other.sites[at] else [site.ident or site.name]
        # An airports file has no names, so its airports take those of their waypoints.
        if isinstance(site, Airfield) and not site.name and isinstance(repeat, Point):
            site = site._replace(name=repeat.name)
        other.sites[at] = site
    report_filled(label, "the elevation" if are_fields else "the elevation or the frequency", filled, report)
    return {rows[second]: known[first][0].ranks[known[first][1]] for first, second in pairs}
