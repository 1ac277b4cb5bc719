"""Valid inputs, disturbed at random. The card stays the same, or the report names the place, or the run is refused.

ENIGMA_DISTURBANCES sets how many of each kind are tried.
"""

import csv
import io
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
    records = [record["bytes"] for record in read_list(airspace)] + [
        points[at : at + 48] for at in range(0, len(points), 48)
    ]
    return Outcome((sorted(records), airports), doubts(result))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    made = outcome(tmp_path_factory.mktemp("clean"), clean_files())
    assert len(made.card[0]) == 9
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
        card, said = outcome(tmp_path / str(seed), files)
        assert not any("Traceback" in message or "fault in the plugin" in message for message in said), (seed, said)
        new = [message for message in said if message not in clean.said]
        if card not in (None, clean.card) and not any(place in message for place in places for message in new):
            changed = [content for name, content in files.items() if content != clean_files().get(name)]
            silent.append(f"seed {seed}: {changed} gave {new}")
    assert not silent, "\n".join(silent)
