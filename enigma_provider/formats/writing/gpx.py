"""GPX 1.1: points and routes."""

from __future__ import annotations

from collections.abc import Iterator

from ...model import Holds, Site, airfields_in
from ...support import Topic
from ...values.codes import WAYPOINT_TYPES, name_of
from ...values.units import DATE_LINE
from .cargo import CREATOR, Cargo, degrees
from .markup import DECLARATION, element, metres

HOLDS = (Holds.AIRPORTS, Holds.WAYPOINTS, Holds.ROUTE)


def lines(cargo: Cargo) -> Iterator[str]:
    yield DECLARATION
    yield f'<gpx version="1.1" creator="{CREATOR}" xmlns="http://www.topografix.com/GPX/1/1">'
    yield from (_point("wpt", site, cargo) for site in cargo.report.progress.each(cargo.sites))
    for route in cargo.routes:
        yield f"<rte>{element('name', route.name)}"
        yield from (_point("rtept", site, cargo) for site in route.points)
        yield "</rte>"
    yield "</gpx>"
    with_more = {it.ident for it in airfields_in(cargo.sites) if it.runways or it.frequencies}
    idents = [site.ident for site in cargo.sites if site.kilohertz or site.ident in with_more]
    message = "GPX has no place for frequencies and runways, so they are only words in the comment."
    cargo.report_all(Topic.DROPPED, idents, "point", message)
    cargo.report_sections("GPX")


def _point(tag: str, site: Site, cargo: Cargo) -> str:
    longitude = -DATE_LINE if site.longitude == DATE_LINE else site.longitude  # GPX stops short of 180.
    values = {
        "ele": "" if site.elevation is None else metres(site.elevation),
        "name": site.ident,
        "cmt": cargo.details_of(site),
        "desc": site.name or site.ident,
        "type": name_of(site.type, WAYPOINT_TYPES),
    }
    children = "".join(element(name, text) for name, text in values.items())
    return f'<{tag} lat="{degrees(site.latitude)}" lon="{degrees(longitude)}">{children}</{tag}>'
