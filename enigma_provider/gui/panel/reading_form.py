"""The form that shows how a source is read, and takes the user's answers where that is wrong or in doubt."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import QTimer

from ...card.build.first_rows import Row, Survey
from ...formats.mapping import AXES, GEOMETRY, LIMITS, PANEL_LABEL, POSITION, Mapping, Pick
from ...formats.sheet import POINT
from ...tables import roles
from ...tables.columns.field_names import FREQUENCIES, NAMES, POINTS, RUNWAYS
from ...tables.questions import Questions, by_name, numbers_of
from . import widgets
from .role_boxes import Choice, RoleBoxes, option_choices, title_of
from .surveying import Surveyor

_KINDS = {POINTS: "Airfields or other points", RUNWAYS: "Runways", FREQUENCIES: "Frequencies"}
_NEEDS = {POINTS: "a position", RUNWAYS: "an airport and a runway", FREQUENCIES: "an airport and a frequency"}
_FIRST_ROLES = (POSITION, *AXES, *LIMITS)
_OF_ROUTES = ("seq", "route")  # No source gives a card its routes.
_CHECK = "Check the rows below against what you know. If they are wrong, change the boxes."


class ReadingForm(QtWidgets.QDialog):
    def __init__(self, surveyor: Surveyor, asked: Sequence[Questions], key: str, parent: QtWidgets.QWidget) -> None:
        """`asked` are the doubts of a preview, which knows the other sources too. `key` is the table to start with."""
        super().__init__(parent)
        self.setObjectName("EnigmaReadingForm")
        self.setWindowTitle(f"{PANEL_LABEL}: {surveyor.name}")
        self.answers: dict[str, Mapping | None] = {}
        self._surveyor, self._key = surveyor, key
        self._table: Survey | None = None
        self._asked: dict[str, list[Questions]] = {}  # By key.
        self._boxes: dict[str, RoleBoxes] = {}
        self._built_for: object = None
        self._kind = ""  # Of the boxes.
        self._build()
        for questions in asked:
            self._offer(questions.source.mapping_key, questions)
        surveyor.surveyed.connect(self._show)
        surveyor.failed.connect(self._fail)
        self.finished.connect(surveyor.stop)
        self._look()

    def _build(self) -> None:
        self._tables = widgets.named("EnigmaReadingTable", QtWidgets.QComboBox())
        self._tables.setAccessibleName("Table")
        self._tables.activated.connect(lambda: self._look(self._tables.currentText()))
        self._tables.hide()
        self._question, self._state = widgets.Message("EnigmaReadingQuestion"), widgets.Message("EnigmaReadingState")
        self._rows = widgets.named("EnigmaReadingRows", QtWidgets.QTreeWidget())
        self._rows.setAccessibleName("The first rows, as they were understood")
        self._rows.setRootIsDecorated(False)
        self._rows.setHeaderHidden(True)
        self._rows.setFixedHeight(9 * self.fontMetrics().lineSpacing())
        self._header = widgets.named("EnigmaReadingHeader", QtWidgets.QCheckBox("The first row &names the columns"))
        self._header.clicked.connect(lambda is_ticked: self._answer(header=is_ticked))
        self._header.hide()
        self._ignore = widgets.named("EnigmaReadingIgnore", QtWidgets.QCheckBox("&Leave this off the card"))
        self._ignore.clicked.connect(lambda is_ticked: self._answer(ignore=is_ticked))
        self._scroll = widgets.scrolling(QtWidgets.QWidget())
        self._use = widgets.button("&Read it so", "EnigmaReadingUse", self.accept)
        self._use.setDefault(True)
        forget = widgets.button("&Forget my answers", "EnigmaReadingForget", self._forget)
        cancel = widgets.button("Cancel", "EnigmaReadingCancel", self.reject)
        for other in (forget, cancel):
            other.setAutoDefault(False)
        ticks = widgets.row(self._header, self._ignore, QtWidgets.QWidget(), stretched=2)
        buttons = widgets.row(forget, QtWidgets.QWidget(), self._use, cancel, stretched=1)
        parts = self._tables, self._question, self._rows, ticks, self._scroll, self._state, buttons
        widgets.stack(self, *parts).setStretchFactor(self._scroll, 1)
        self.resize(860, 620)

    def _offer(self, key: str, questions: Questions) -> None:
        """Fills the boxes with one reading that would settle the doubt. It counts only once the user accepts it."""
        self.answers[key] = questions.settling(questions.suggested)
        self._asked.setdefault(key, []).append(questions)

    def _look(self, key: str = "") -> None:
        self._key = key or self._key
        self._use.setEnabled(False)
        self._state.say("Reading…")
        self._surveyor.start(self._key, self.answers)

    def _fail(self, words: str) -> None:
        self._rows.clear()
        self._state.complain(words)

    def _show(self, table: Survey) -> None:
        self._table, self._key, questions = table, table.key, table.questions
        if self.answers.get(table.key):
            self.answers[table.key] = table.mapping
        if questions and table.key not in self._asked and questions.suggested.keys() - table.mapping.picks.keys():
            self._offer(table.key, questions)
            self._look()
            return
        self._tables.clear()
        self._tables.addItems(table.keys)
        self._tables.setCurrentText(table.key)
        self._tables.setVisible(len(table.keys) > 1)
        causes = [asked.words for asked in self._asked.get(table.key, ())]
        has_boxes = table.kind or table.takes_unit
        task = _CHECK if has_boxes else "This format says what its values are, so there is nothing to choose."
        self._question.say(" ".join([*causes, task]), "warning" if causes else "info")
        self._header.setVisible(table.may_lack_header)
        self._header.setChecked(any(table.header))
        self._ignore.setChecked(table.mapping.ignore)
        self._show_rows(table.rows)
        self._show_boxes(table)
        if table.is_refused:
            doubt = "" if table.doubt in causes else table.doubt
            needs = f"The rows are shown as they are written, until the boxes give {_NEEDS.get(self._kind, 'more')}."
            self._state.complain(f"{doubt} {needs if table.kind else ''}".strip())
        else:
            self._state.say(table.doubt, "warning")
        self._use.setEnabled(not table.is_refused)

    def _show_rows(self, rows: Sequence[Row]) -> None:
        headings = list(dict.fromkeys(heading for row in rows for heading in row))
        headings = [heading for heading in headings if any(row.get(heading) for row in rows)]
        self._rows.clear()
        self._rows.setColumnCount(len(headings))
        self._rows.setHeaderLabels(headings)
        self._rows.setHeaderHidden(not headings)
        for row in rows:
            QtWidgets.QTreeWidgetItem(self._rows, [row.get(heading, "") for heading in headings])
        for column in range(len(headings) - 1):
            self._rows.resizeColumnToContents(column)
            self._rows.setColumnWidth(column, min(self._rows.columnWidth(column) + 12, 260))

    def _show_boxes(self, table: Survey) -> None:
        """They are made anew only for other columns, so that the keyboard keeps its place."""
        if self._built_for != (table.key, table.header):
            self._make_boxes(table, table.kind)
        self._scroll.setEnabled(not table.mapping.ignore)
        self._unit.choose(table.mapping.unit)
        picks = dict(table.questions.picks) if table.questions else {}
        for role, pick in table.mapping.picks.items():
            numbers = {ref: next(iter(numbers_of(ref, table.header)), ref) for ref in pick.refs}
            picks.setdefault(roles.role_in(self._kind, role), pick.with_refs(numbers))
        if table.shape == POINT and not table.mapping.picks.keys() & {POSITION, *AXES}:
            picks[POSITION] = Pick((GEOMETRY,))
        for role, boxes in self._boxes.items():
            boxes.show_pick(picks.get(role))
            boxes.setEnabled(role not in AXES or POSITION not in picks)

    def _make_boxes(self, table: Survey, kind: str) -> None:
        self._built_for, self._kind, self._boxes = (table.key, table.header), kind, {}
        body = QtWidgets.QWidget()
        form = QtWidgets.QFormLayout(body)
        form.setFieldGrowthPolicy(QtWidgets.QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._unit = Choice("EnigmaReadingUnit", "Unit", option_choices("unit", ("ft", "m")))
        self._unit.activated.connect(lambda: self._answer(unit=self._unit.value))
        if table.takes_unit:
            form.addRow("Limits with no unit are in", self._unit)
        if kind in _KINDS and table.shape is None:
            kinds = Choice("EnigmaReadingKind", "It lists", [(text, it) for it, text in _KINDS.items()])
            kinds.choose(kind)
            # Later, since this very box is replaced.
            kinds.activated.connect(lambda: QTimer.singleShot(0, partial(self._choose_kind, kinds.value)))
            form.addRow("It lists", kinds)
        names = [*([POSITION] if kind == POINTS else []), *(it for it in NAMES.get(kind, ()) if it not in _OF_ROUTES)]
        for role in sorted(names, key=lambda role: role not in _FIRST_ROLES):
            self._boxes[role] = boxes = RoleBoxes(role, kind, table)
            boxes.answered.connect(partial(self._take_pick, role))
            label = QtWidgets.QLabel(title_of(role))
            is_doubted = any(role in asked.suggested for asked in self._asked.get(table.key, ()))
            label.setStyleSheet("font-weight: bold" if is_doubted else "")
            form.addRow(label, boxes)
        self._scroll.setWidget(body)

    def _choose_kind(self, kind: str) -> None:
        if self._table and kind != self._kind:
            self._make_boxes(self._table, kind)
            self._answer(picks={role: pick for role, pick in self._mapping.picks.items() if role in NAMES[kind]})

    @property
    def _mapping(self) -> Mapping:
        return self.answers.get(self._key) or (self._table.mapping if self._table else Mapping())

    def _take_pick(self, role: str) -> None:
        header, pick = self._table.header if self._table else (), self._boxes[role].pick
        rivals = AXES if role == POSITION else [POSITION] if role in AXES else []
        picks = {it: old for it, old in self._mapping.picks.items() if roles.role_in(self._kind, it) != role}
        picks = {it: old for it, old in picks.items() if it not in rivals}
        # With no pick of the position, the plugin might choose the same again, and the two boxes would stay locked.
        new = dict.fromkeys(AXES, Pick()) if role == POSITION and pick is None else {role: pick} if pick else {}
        self._answer(picks={**picks, **{it: by_name(new[it], header) for it in new}})

    def _answer(self, **said: object) -> None:
        told = self._mapping._replace(**said)  # type: ignore[arg-type]
        is_bare = self._table and self._table.header and not any(self._table.header) and told.header is None
        self.answers[self._key] = told._replace(header=False) if is_bare else told
        self._look()

    def _forget(self) -> None:
        self.answers[self._key], self._table, self._built_for = None, None, None
        self._asked.pop(self._key, None)
        self._look()

    def given(self) -> dict[str, Mapping | None]:
        """The answers, in which an empty one takes the card's away."""
        return {key: told if told != Mapping() else None for key, told in self.answers.items()}
