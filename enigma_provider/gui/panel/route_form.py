"""The form that plans a route, from typed points or from another program's plan."""

from __future__ import annotations

import re
from pathlib import Path
from typing import cast

from qgis.PyQt.QtWidgets import QDoubleSpinBox, QFileDialog, QFormLayout, QLineEdit

from ...formats import registry
from ...support import EnigmaError, backups, listed
from ...values.choices import USUAL_MARGIN_NM, WIDEST_MARGIN_NM
from . import widgets
from .item_forms import ItemForm

_ROUTE_NAME = re.compile(r"[A-Za-z0-9_-]{1,8}")


class RouteForm(ItemForm):
    ACTION, PAGE, PAGE_ACTION = "Write the route", "SUMMARY", "Open the kneeboard page"
    KEEPS_WARNINGS = True

    def _add_target(self, layout: QFormLayout) -> None:
        self._route = cast(QLineEdit, self.fields["ROUTE"])
        browse = widgets.button("File…", "EnigmaPlanFile", self._browse)
        browse.setAutoDefault(False)
        browse.setToolTip("Take the route from another program's plan")
        self._route.parentWidget().layout().addWidget(browse)
        self._margin = widgets.named("MARGIN", QDoubleSpinBox())
        self._margin.setRange(0, WIDEST_MARGIN_NM)
        self._margin.setDecimals(1)
        self._margin.setSuffix(" NM")
        self._margin.setValue(USUAL_MARGIN_NM)
        self._margin.valueChanged.connect(self._edit)
        layout.addRow("Airspace within", self._margin)
        names = (f"ROUTE{number:03}" for number in range(1000))
        self._stem = QLineEdit(next((name for name in names if not self._path(name).exists()), "ROUTE"))
        self._stem.setObjectName("OUTPUT")
        layout.addRow("Name on the card", self._stem)
        super()._add_target(layout)

    def fill(self, file_name: str, route: str) -> None:
        self._route.setText(route)
        if _ROUTE_NAME.fullmatch(Path(file_name).stem):
            self._stem.setText(Path(file_name).stem)
        self._tell("Give the altitude again: the route does not hold it. With a new name, the old route stays too.")

    def take_plan(self, path: Path, *others: Path) -> None:
        self._route.setText(str(path))
        self.fields["ALTITUDE"].setFocus()
        rest = (
            f" Drop {listed([it.name for it in others])} again afterwards: one plan is taken at a time."
            if others
            else ""
        )
        self._tell(f"{path.name} will become a route. Give its altitude, to see the airspace that matters.{rest}")

    def _browse(self) -> None:
        filters = registry.file_filter("Plans", *registry.plan_endings()), registry.ALL_FILES
        if name := QFileDialog.getOpenFileName(self, "Choose a plan", "", ";;".join(filters))[0]:
            self.take_plan(Path(name))

    def _path(self, stem: str) -> Path:
        return backups.in_any_case(self._card, f"{stem.upper()}.ERT")

    def _target(self) -> dict[str, str]:
        stem = re.sub(r"(?i)\.ert$", "", self._stem.text().strip())
        if not _ROUTE_NAME.fullmatch(stem):
            raise EnigmaError("A route's name has up to eight letters or digits, such as HOME1.")
        outputs = {"OUTPUT": str(self._path(stem)), "SUMMARY": str(self._scratch / f"{stem}.html")}
        return {**super()._target(), **outputs, "MARGIN": str(self._margin.value())}
