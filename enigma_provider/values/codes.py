"""The code tables of the three Enigma documents."""

from __future__ import annotations

AIRSPACE_TYPES = {
    **dict(enumerate("ADA ADIZ ARTCC ACC BZ CTA CTR FIR OCA RADAR TMA UIR".split(), 1)),
    **dict(enumerate("ALERT DANGER MOA PROHIBITED RESTRICTED TRA WARNING".split(), 32)),
}
AIRSPACE_CODES = {name: code for code, name in AIRSPACE_TYPES.items()}
AIRSPACE_CLASSES = tuple("ABCDEFG")
# For a source that gives no level, so that no instrument hides the airspace.
BOTH_LEVELS = "B"
LEVELS = {"L": "Low level", "H": "High level", "B": "Both levels"}

WAYPOINT_TYPES = dict(
    enumerate(
        "WAYPOINT,AIRPORT,MAJOR AIRPORT,SEAPLANE BASE,AIRFIELD,PRIVATE AIRFIELD,ULTRALIGHT FIELD,INTERSECTION,"
        "HELIPORT,TACAN,NDB/DME,NDB,VOR/DME,VORTAC,FAN MARKER,VOR,REP-PT,LFR,UHF-NDB,M-NDB,M-NDB/DME,LOM,LMM,"
        "LOC/SDF,MLS/ISMLS,OTHER NAV,ALTITUDE CHANGE".split(",")
    )
)
WAYPOINT_CODES = {name: code for code, name in WAYPOINT_TYPES.items()}
AIRPORT_TYPES = {code: WAYPOINT_TYPES[code] for code in (0, 1, 2, 3, 4, 5, 6, 8)}

ALTITUDE_CHANGE = WAYPOINT_CODES["ALTITUDE CHANGE"]
# What a waypoint's data field holds. An intersection's holds nothing.
ALTITUDE_TYPES = frozenset({*AIRPORT_TYPES, ALTITUDE_CHANGE})
FREQUENCY_TYPES = frozenset(range(9, 26))
# Navaids and fixes, whose identifiers repeat around the world.
SHARED_IDENT_TYPES = frozenset({WAYPOINT_CODES["INTERSECTION"], *FREQUENCY_TYPES})

SECTION_TYPES = dict(
    enumerate(
        (
            "Text",
            "Image (MIF)",
            "Approach plate (MIF)",
            "Airport layout (MIF)",
            "Parking layout (MIF)",
            "Image (BMP)",
            "Image (JPG)",
            "Enigma document",
        )
    )
)
TEXT_SECTION, BMP_SECTION = 0, 5


def name_of(code: int, table: dict[int, str]) -> str:
    """A code that no document lists shows as its number."""
    return table.get(code) or str(code)


# The chart leaves it out of a label.
KIND_AFTER_A_NAME = "(?i) (air(field|strip|port)|aerodrome|heli(port|pad)|landing strip)$"
# Zones for which the format has no type, as a pattern. An airspace's name or remark says that it is one.
ZONE_WORDS = "M?ATZ|RMZ|TMZ|HTZ|TIZ|FIZ"
