"""The boxes that say which column plays one role, and with which unit, datum or side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QWidget

from ...card.build.first_rows import Survey
from ...formats.mapping import AXES, GEOMETRY, LATITUDE_FIRST, LONGITUDE_FIRST, OPTIONS, POSITION, InColumn, Pick
from ...formats.sheet import POINT
from ...tables.columns.field_names import AIRSPACE, NOUNS, POINTS
from ...values.codes import AIRSPACE_TYPES, WAYPOINT_TYPES
from . import widgets

_TITLES = {
    **NOUNS,
    "freq2_mhz": "second frequency",
    "icao": "ICAO code",
    "exception": "remark",
    **{f"elev{end}_ft": f"elevation of threshold {end}" for end in "12"},
    **{f"{axis[:3]}{end}": f"{axis} of threshold {end}" for axis in AXES for end in "12"},
}
_WORDS = {
    "N": "North",
    "S": "South",
    "E": "East",
    "W": "West",
    "ft": "Feet",
    "m": "Metres",
    "FL": "Flight levels",
    "AMSL": "Above sea level",
    "AGL": "Above the ground",
    "STD": "On standard pressure",
    LATITUDE_FIRST: "Latitude first",
    LONGITUDE_FIRST: "Longitude first",
}
_TYPES = {POINTS: WAYPOINT_TYPES, AIRSPACE: AIRSPACE_TYPES}
Choices = Sequence[tuple[str, Any]]  # Each one's text and value.


def title_of(role: str) -> str:
    title = _TITLES.get(role, role).replace("_", " ")
    return title[0].upper() + title[1:]


def option_choices(option: str, words: Sequence[str]) -> Choices:
    return [(f"{option.capitalize()} as written", ""), *((_WORDS.get(word, word), word) for word in words)]


class Choice(QComboBox):
    """Holds Python's values, which Qt would turn into lists."""

    def __init__(self, name: str, title: str, choices: Choices) -> None:
        super().__init__()
        self._values = [value for _, value in choices]
        self.addItems([text for text, _ in choices])
        self.setObjectName(name)
        self.setAccessibleName(title)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()]

    def choose(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the form, and changes no answer."""
        event.ignore()


class RoleBoxes(QWidget):
    answered = pyqtSignal()  # By the user alone.

    def __init__(self, role: str, kind: str, table: Survey) -> None:
        super().__init__()
        title, columns = title_of(role), _column_choices(table)
        firsts: list[tuple[str, Pick | None]] = [("(automatic)", None), ("(none)", Pick())]
        if role == POSITION:
            own = [("The points on the map", Pick((GEOMETRY,)))] if table.shape == POINT else []
            firsts = [("In latitude and longitude", None), *own]
        firsts += [(text, Pick((number,))) for text, number in columns]
        if role == "type":
            firsts += [(f"All are {name}", Pick(value=name)) for name in _TYPES.get(kind, {}).values()]
        self._first = Choice(f"EnigmaRole_{role}", title, firsts)
        self._parts = [
            Choice(f"EnigmaRole_{role}_{part}", f"{title}: {part}", [(f"(no {part})", None), *columns])
            for part in (("minutes", "seconds") if role in AXES else ())
        ]
        self._options = {}
        for option, words in OPTIONS.get(role, {}).items():
            others = [(f"As in {text}", InColumn(number)) for text, number in columns if role != POSITION]
            choices = [*option_choices(option, words), *others]
            self._options[option] = Choice(f"EnigmaRole_{role}_{option}", f"{title}: {option}", choices)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for box in (self._first, *self._parts, *self._options.values()):
            layout.addWidget(box, 1)
            box.activated.connect(self.answered)
        self.setFocusProxy(self._first)
        self.setToolTip(widgets.tip(_tip(role)))

    @property
    def pick(self) -> Pick | None:
        """With columns by number. None leaves it to the plugin."""
        pick: Pick | None = self._first.value
        if pick is None or not pick.columns or pick.columns == (GEOMETRY,):
            return pick
        minutes, seconds = [box.value for box in self._parts] or (None, None)
        columns = (*pick.columns, *filter(None, (minutes, minutes and seconds)))
        return pick._replace(columns=columns, **{option: box.value for option, box in self._options.items()})

    def show_pick(self, pick: Pick | None) -> None:
        self._first.choose(pick and Pick(pick.columns[:1], value=pick.value))
        pick = pick or Pick()
        for box, number in zip(self._parts, (*pick.columns[1:], None, None)):
            box.choose(number)
        for option, box in self._options.items():
            box.choose(getattr(pick, option))
        has_column = bool(pick.columns) and pick.columns != (GEOMETRY,)
        for box in (*self._parts, *self._options.values()):
            box.setEnabled(has_column and (box not in self._parts[1:] or len(pick.columns) > 1))


def _column_choices(table: Survey) -> Choices:
    texts = (f"{name}  ({example[:30]})" if example else name for name, example in zip(table.titles, table.examples))
    return [(" ".join(text.split())[:90], number) for number, text in enumerate(texts, 1)]


def _tip(role: str) -> str:
    if role in AXES:
        return "The whole value, or else its degrees, minutes and seconds. The side is for values with no sign."
    return "A unit or a datum is for the values that name none." if role in OPTIONS and role != POSITION else ""
