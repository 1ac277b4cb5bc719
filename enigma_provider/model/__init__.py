"""What is on a card, whichever format it comes from or goes to. Other folders import it from here."""

from .airspace import AIRSPACE, TEXT_FIELDS, Airspace, Box, Outlined, lasting
from .bulk import columns_of, other_rows, records_of, rows_with
from .choice import Choice, Rows, parse_height
from .dataset import Dataset, Holds, Route
from .facilities import ELEVATIONS, FACILITIES, NO_BEARING, Facility, Frequency, Runway, Section, SourceRunway
from .sites import SITE_TYPES, Airfield, Point, Site, airfields_in, content_of, facilities_of, place_of, renamed

__all__ = [
    "AIRSPACE", "Airfield", "Airspace", "Box", "Choice", "Dataset", "ELEVATIONS", "FACILITIES", "Facility", "Frequency",
    "Holds", "NO_BEARING", "Outlined", "Point", "Route", "Rows", "Runway", "SITE_TYPES", "Section", "Site",
    "SourceRunway", "TEXT_FIELDS", "airfields_in", "columns_of", "content_of", "facilities_of", "lasting",
    "other_rows", "parse_height", "place_of", "records_of", "renamed", "rows_with",
]  # fmt: skip
