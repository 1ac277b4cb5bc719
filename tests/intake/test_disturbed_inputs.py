"""Valid inputs, disturbed at random. The card stays the same, or the report names the place, or the run is refused.

Where the columns of a position or a limit are disturbed, a warning is not enough: the card is right, or it is held.
ENIGMA_DISTURBANCES sets how many of each kind are tried.
"""

import csv
import io
import math
import os
import random
import re
from typing import NamedTuple

import pytest
from qgis.core import QgsProcessingException

from helpers.input_files import doubts
from helpers.layout import read_list, saved
from helpers.running import run
from helpers.workbooks import workbook

ROUNDS = int(os.environ.get("ENIGMA_DISTURBANCES", "12"))
TABLES = {
    "points": [
        ["ident", "name", "type", "elev_m", "freq_mhz", "lat", "lon"],
        ["XAAA", "Oak Farm", "AIRFIELD", "1450", "", "-33.9125", "18.625"],
        ["XBBB", "Elm Strip", "ULTRALIGHT FIELD", "312", "", "47°30'15\"N", "8°15'30\"W"],
        ["ASH", "Ash Hill", "VOR/DME", "", "113.25", "51.5", "-0.2583"],
        ["YEW", "Yew Lake", "WAYPOINT", "85", "", "4730.25S", "00815.50E"],
    ],
    "runways": [
        ["airport", "runway", "length_m", "width_m", "surface"],
        ["XAAA", "09/27", "1200", "30", "GRASS"],
        ["XBBB", "18L/36R", "450", "15", "GRAVEL"],
    ],
    "frequencies": [
        ["airport", "type", "freq_mhz", "remark"],
        ["XAAA", "TWR", "118.105", "Oak Tower"],
        ["XBBB", "CTAF", "124.8", "Elm Radio"],
    ],
    "zones": [
        ["geometry", "name", "type", "class", "lower_m_agl", "upper", "freq"],
        ["POLYGON((8 47,8.5 47,8.5 47.5,8 47))", "Oak", "CTR", "D", "0", "2500 ft AMSL", "118.105"],
        ["POLYGON((-9 -47,-9.5 -47,-9.5 -47.5,-9 -47))", "Elm", "TMA", "C", "300", "FL95", "124.8"],
    ],
}
# A stray character in these is the user's own text, and goes onto the card as it is.
FREE_TEXT = {"points": ("name",), "runways": ("surface",), "frequencies": ("type", "remark"), "zones": ("name",)}
OPENAIR = """AC D
AY CTR
AN Oak
AF 118.105
AL GND
AH 2500 ft AMSL
DP 47:00:00 N 008:00:00 W
DP 47:10:00 N 008:00:00 W
DP 47:10:30 N 008:10:00 W
DP 47:00:00 N 008:12:15 W
AC R
AN Elm
AL 300 m AGL
AH FL95
V X=33:30:00 S 018:30:00 E
DC 2.5
AC Q
AN Ash
AL 1500 ft AGL
AH UNL
V D=-
V X=50:00:00 N 010:00:00 E
DP 50:00:00 N 010:00:00 E
DA 5,270,180""".splitlines()
# None makes another valid value, as a figure, a sign, a separator of parts or a hemisphere would.
STRAYS = "?~x_!&=<%#(§/q"
OTHER_NAMES = ["data", "col7", "Wert", "info", "{}_old", "my {}", "{}3", "{} (new)", ""]
ADDED = [
    ("owner", "Ann"),
    ("unit", "ft"),
    ("ref", "AMSL"),
    ("side", "S"),
    ("checked", "2024-03-01"),
    ("{}", "12"),
    ("{} 2", "12"),
    ("", "12"),
]


class Outcome(NamedTuple):
    card: object
    said: list
    is_held: bool = False


class Disturbed(NamedTuple):
    files: dict
    places: list  # Words of which a new warning must have one.


def as_csv(table, separator=",", end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(table)
    return text.getvalue()


def clean_files():
    return {**{f"{name}.csv": as_csv(table) for name, table in TABLES.items()}, "air.txt": "\n".join(OPENAIR)}


def outcome(folder, files):
    (folder / "in").mkdir(parents=True)
    for name, content in files.items():
        (workbook if isinstance(content, dict) else saved)(folder / "in", name, content)
    try:
        result = run(
            "makecard",
            SOURCES=[str(path) for path in sorted((folder / "in").iterdir())],
            TILED=False,
            OUTPUT=folder / "card",
        )
    except QgsProcessingException as refusal:
        return Outcome(None, [str(refusal)])
    airspace, airports, points = (
        path.read_bytes() if (path := folder / "card" / name).exists() else b""
        for name in ("AIRSPACE.EVD", "AIRPORTS.EWD", "WAYPOINT.EWD")
    )
    records = [record["bytes"] for record in (read_list(airspace) if airspace else ())] + [
        points[at : at + 48] for at in range(0, len(points), 48)
    ]
    return Outcome((sorted(records), airports), doubts(result), result["VERDICT"] == "held")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    made = outcome(tmp_path_factory.mktemp("clean"), clean_files())
    assert (len(made.card[0]), made.is_held) == (9, False)
    assert [message for message in made.said if "no CRS" not in message] == []
    return made


def any_table(chance):
    name = chance.choice(list(TABLES))
    return name, [list(row) for row in TABLES[name]]


def with_table(name, table, *places):
    return Disturbed({**clean_files(), f"{name}.csv": as_csv(table)}, [f"{name}.csv", *places])


def rename_a_column(chance):
    name, table = any_table(chance)
    at = chance.randrange(len(table[0]))
    table[0][at] = chance.choice(OTHER_NAMES).format(table[0][at])
    changed = with_table(name, table)
    return changed._replace(
        places=[f'"{table[0][at] or f"column {at + 1}"}"', f"{name}.csv, line", f'"{name}" was not used']
    )


def add_a_column(chance):
    name, table = any_table(chance)
    title, value = chance.choice(ADDED)
    title, at = title.format(chance.choice(table[0])), chance.randint(0, len(table[0]))
    for row in table:
        row.insert(at, title if row is table[0] else value)
    return with_table(name, table)


def split_a_column(chance):
    name, table = any_table(chance)
    at = chance.randrange(len(table[0]))
    title = chance.choice(["{} 2", "{}_b", "", "rest", "{}"]).format(table[0][at])
    mark = chance.choice([" ", ".", "/", "°"])
    for row in table[1:]:
        row[at : at + 1] = row[at].partition(mark)[::2]
    table[0].insert(at + 1, title)
    changed = with_table(name, table)
    return changed._replace(places=[f'"{title or f"column {at + 2}"}"', f"{name}.csv, line", f'"{name}" was not used'])


def stray(chance, text, first=0):
    at = chance.randint(first, len(text))
    return text[:at] + chance.choice(STRAYS) + text[at:]


def put_a_stray_character_into_a_cell(chance):
    name, table = any_table(chance)
    free = (*FREE_TEXT[name], "ident")
    row, at = (
        chance.randrange(1, len(table)),
        chance.choice([at for at, title in enumerate(table[0]) if title not in free]),
    )
    table[row][at] = stray(chance, table[row][at])
    return with_table(name, table)._replace(places=[f"{name}.csv, line {row + 1} "])


def add_a_sheet(chance):
    name, table = any_table(chance)
    cut = chance.randrange(2, len(table))
    other = chance.choice([table[:1] + table[cut:], table[cut:], [["Member", "Paid"], ["Ann", "40"]]])
    sheets = [("Main", table if other[0][0] == "Member" else table[:cut]), ("More", other)]
    files = {key: content for key, content in clean_files().items() if key != f"{name}.csv"}
    return Disturbed({**files, f"{name}.xlsx": dict(sheets)}, ['"More"'])


def move_a_row(chance):
    name, table = any_table(chance)
    table.insert(chance.randrange(len(table)), table.pop(chance.randrange(len(table))))
    return with_table(name, table)


def save_a_table_otherwise(chance):
    name, table = any_table(chance)
    text = as_csv(table, chance.choice(",;\t|"), chance.choice(["\n", "\r\n", "\r"]))
    encoding = chance.choice(
        ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
    )
    return Disturbed({**clean_files(), f"{name}.csv": text.encode(encoding)}, [f"{name}.csv"])


def with_openair(lines, *rows):
    """A warning may name any line of the airspace that was disturbed."""
    starts = [at for at, line in enumerate(lines) if line.startswith("AC ")]
    places = []
    for row in rows:
        first = max((start for start in starts if start < row), default=0)
        last = min((start for start in starts if start > row), default=len(lines))
        places += [f"air.txt, line {number + 1} " for number in range(first, last)]
    return Disturbed({**clean_files(), "air.txt": "\n".join(lines)}, places)


def put_a_stray_character_into_openair(chance):
    lines = list(OPENAIR)
    row = chance.choice([row for row, line in enumerate(lines) if not line.startswith("AN")])
    lines[row] = stray(chance, lines[row])
    return with_openair(lines, row)


def move_an_openair_line(chance):
    """Only lines that describe an airspace: corners in another order are another valid outline."""
    lines = list(OPENAIR)
    row, to = (
        chance.choice([row for row, line in enumerate(lines) if re.match("A[NLH]", line)]),
        chance.randrange(len(lines)),
    )
    lines.insert(to, lines.pop(row))
    return with_openair(lines, row, to, to + 2)


def save_openair_otherwise(chance):
    text = chance.choice(["\n", "\r\n", "\r", "\n\n", " \t\n"]).join(OPENAIR)
    encoding = chance.choice(["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
    return Disturbed({**clean_files(), "air.txt": text.encode(encoding)}, [])


@pytest.mark.parametrize(
    "disturb",
    [
        rename_a_column,
        add_a_column,
        split_a_column,
        put_a_stray_character_into_a_cell,
        add_a_sheet,
        move_a_row,
        save_a_table_otherwise,
        put_a_stray_character_into_openair,
        move_an_openair_line,
        save_openair_otherwise,
    ],
)
def test_nothing_changes_in_silence(tmp_path, clean, disturb):
    silent = []
    for seed in range(ROUNDS):
        files, places = disturb(random.Random(seed))
        card, said, _ = outcome(tmp_path / str(seed), files)
        assert not any("Traceback" in message or "fault in the plugin" in message for message in said), (seed, said)
        new = [message for message in said if message not in clean.said]
        if card not in (None, clean.card) and not any(place in message for place in places for message in new):
            changed = [content for name, content in files.items() if content != clean_files().get(name)]
            silent.append(f"seed {seed}: {changed} gave {new}")
    assert not silent, "\n".join(silent)


# Far from the equator and the meridian, and on both sides of each, so that no slip can pass for the truth.
PLACES = {
    "north-west": [(25.53, -103.3025), (24.1675, -104.675), (26.755, -101.12)],
    "south-east": [(-33.9125, 18.625), (-29.505, 26.1125), (-25.72, 28.2525)],
}
LIMITS = [((0, "FT", "AGL"), (2500, "FT", "AMSL")), ((1500, "FT", "AGL"), (115, "FL", "STD"))]
OUTLINES = [row[0] for row in TABLES["zones"][1:]]
AXIS_NAMES = [("lat", "lon"), ("Latitude", "Longitude"), ("LATITUD", "LONGITUD"), ("Breite", "Länge"), ("y", "x")]
PART_NAMES = [
    ("{}_deg", "{}_min", "{}_sec", "{}_hem"),
    ("{} °", "{} '", "{} ''", "{} N/S/E/W"),
    ("{}", "min", "sec", "side"),
    ("{}", "", "", ""),
    ("{}1", "{}2", "{}3", "{}4"),
    ("{}D", "{}M", "{}S", "{}H"),
    ("{}", "{}", "{}", "{}"),
    ("{} whole", "{} rest", "{} fine", "{} where"),
]
LIMIT_NAMES = [("lower", "upper"), ("floor", "ceiling"), ("Base", "Top"), ("Untergrenze", "Obergrenze")]
QUALIFIER_NAMES = [
    ("{}Value", "{}Unit", "{}Ref"),
    ("{}", "{}_uom", "{}_datum"),
    ("{}", "unit", "datum"),
    ("{}", "", ""),
    ("{}", "{} 2", "{} 3"),
    ("{}_a", "{}_b", "{}_c"),
    ("{}", "how", "whence"),
]
SECOND_NAMES = ["{}M", "{}_m", "{} (m)", "{}_metres", "{}2", "{} SI", "metric {}"]


def as_table(columns):
    """Each column is its name and its values."""
    return [list(row) for row in zip(*([name, *values] for name, values in columns))]


def together(groups):
    return [column for group in groups for column in group]


def point_columns(places, names=("lat", "lon")):
    labels = [("ident", [f"P{row}" for row in range(len(places))]), ("name", ["Oak", "Elm", "Ash"])]
    return labels, [(name, list(values)) for name, values in zip(names, zip(*places))]


def limit_text(value, unit, datum):
    return f"FL{value}" if unit == "FL" else f"{value} {unit} {datum}"


def zone_columns(names=("lower", "upper")):
    labels = [("geometry", OUTLINES), ("name", ["Oak", "Elm"]), ("type", ["CTR", "TMA"])]
    return labels, [(name, [limit_text(*it) for it in limits]) for name, limits in zip(names, zip(*LIMITS))]


def in_parts(degrees, sides):
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    return [*divmod(minutes, 60), seconds, sides[degrees < 0]]


def split_a_position(chance):
    places, names = chance.choice(list(PLACES.values())), chance.choice(AXIS_NAMES)
    (labels, axes), titles = point_columns(places, names), chance.choice(PART_NAMES)
    sign, has_seconds = chance.choice(["last", "first", "minus", "none"]), chance.random() < 0.7
    split = []
    for (name, values), sides in zip(axes, ("NS", "EW")):
        rows = [in_parts(value, sides) for value in values]
        for row, value in zip(rows, values):
            row[0] *= -1 if sign == "minus" and value < 0 else 1
            row[1] += 0 if has_seconds else row[2] / 60
        order = [*[3] * (sign == "first"), 0, 1, *[2] * has_seconds, *[3] * (sign == "last")]
        split += [(titles[at].format(name), [row[at] for row in rows]) for at in order]
    return together(point_columns(places)), labels + split


def split_a_limit(chance):
    names, titles = chance.choice(LIMIT_NAMES), chance.choice(QUALIFIER_NAMES)
    order = chance.choice([(0, 1, 2), (0, 2, 1), (1, 0, 2), (2, 1, 0)])
    split = [
        (titles[at].format(name), [limit[at] for limit in limits])
        for name, limits in zip(names, zip(*LIMITS))
        for at in order
    ]
    return together(zone_columns()), zone_columns()[0] + split


def add_a_limit_in_a_second_unit(chance):
    names, title = chance.choice(LIMIT_NAMES), chance.choice(SECOND_NAMES)
    labels, limits = zone_columns(names)
    for name, given in zip(names, zip(*LIMITS)):
        metres = [round(value * (100 if unit == "FL" else 1) * 0.3048) for value, unit, _ in given]
        limits.insert(chance.randint(0, len(limits)), (title.format(name), metres))
    return together(zone_columns()), labels + limits


def add_a_position_in_a_second_unit(chance):
    places, names = chance.choice(list(PLACES.values())), chance.choice(AXIS_NAMES)
    labels, axes = point_columns(places, names)
    title, spell = chance.choice(
        [
            ("{}_dms", lambda value, sides: "{} {} {} {}".format(*in_parts(value, sides))),
            ("{} DMS", lambda value, sides: "{}°{}'{}".format(*in_parts(value, sides))),
            ("{}_rad", lambda value, _: round(math.radians(value), 8)),
            ("{}_sec", lambda value, _: round(value * 3600)),
            ("{} (gon)", lambda value, _: round(value / 0.9, 6)),
        ]
    )
    for (name, values), sides in zip(list(axes), ("NS", "EW")):
        axes.insert(chance.randint(0, len(axes)), (title.format(name), [spell(it, sides) for it in values]))
    return together(point_columns(places)), labels + axes


def drop_the_header(chance):
    columns = together(chance.choice([zone_columns(), *map(point_columns, PLACES.values())]))
    return columns, [(values[0], values[1:]) for _, values in chance.sample(columns, len(columns))]


@pytest.mark.parametrize(
    "disturb",
    [split_a_position, split_a_limit, add_a_limit_in_a_second_unit, add_a_position_in_a_second_unit, drop_the_header],
)
def test_a_position_or_a_limit_is_right_or_held(tmp_path, disturb):
    wrong, right = [], 0
    for seed in range(ROUNDS * 3):
        tables = [as_csv(as_table(columns)) for columns in disturb(random.Random(seed))]
        # Another file keeps the run from being refused only because it has nothing to write.
        beside = {"air.txt": "\n".join(OPENAIR)} if disturb is drop_the_header else {}
        plain, disturbed = (
            outcome(tmp_path / f"{seed}-{at}", {"t.csv": text, **beside}) for at, text in enumerate(tables)
        )
        assert plain.card is not None
        assert beside or not plain.is_held
        assert not any("Traceback" in message or "fault in the plugin" in message for message in disturbed.said)
        right += disturbed.card == plain.card and not disturbed.is_held
        if disturbed.card not in (None, plain.card) and not disturbed.is_held:
            wrong.append(f"seed {seed}: {tables[1]} gave {disturbed.said}")
    assert not wrong, "\n".join(wrong)
    assert right or disturb is drop_the_header
