"""The buttons at the panel's foot, and the forms for the pilot's own items that they open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import cast

from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QWidget

from . import widgets
from .item_forms import AreaForm, ItemForm
from .notam_form import NotamForm
from .own_items_form import OwnItemsForm
from .route_form import RouteForm

# By algorithm: the button's text, and the form.
_FORMS: dict[str, tuple[str, type[ItemForm]]] = {
    "addairfield": ("Add airfield", ItemForm),
    "addairspace": ("Add area", AreaForm),
    "addnotams": ("NOTAMs", NotamForm),
    "planroute": ("Plan route", RouteForm),
    "removeitem": ("My items", OwnItemsForm),
}
_PADDING = 12


class ItemButtons(QWidget):
    opening = pyqtSignal()  # A form needs the chart.
    added = pyqtSignal(str)  # The file that a form has written.

    def __init__(self, card: Callable[[], Path], scratch: Path, iface: QgisInterface) -> None:
        super().__init__()
        self._card, self._scratch, self._iface = card, scratch, iface
        self.forms: list[ItemForm] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for name, (text, _) in _FORMS.items():
            button = widgets.button(text, f"Enigma_{name}", partial(self._open, name))
            # Five of the usual width would widen the dock.
            button.setMinimumWidth(self.fontMetrics().horizontalAdvance(text) + _PADDING)
            layout.addWidget(button)

    def _open(self, name: str) -> ItemForm:
        self.opening.emit()
        self.forms.append(form := _FORMS[name][1](name, self._card(), self._scratch, self._iface))
        form.added.connect(self.added)
        if isinstance(form, OwnItemsForm):
            form.route_chosen.connect(lambda file, route: cast(RouteForm, self._open("planroute")).fill(file, route))
        elif isinstance(form, AreaForm):
            form.notams_pasted.connect(lambda text: cast(NotamForm, self._open("addnotams")).take(text))
        form.show()
        return form

    def offer_plans(self, paths: Sequence[Path]) -> None:
        cast(RouteForm, self._open("planroute")).take_plan(*paths)

    def list_again(self) -> None:
        for form in self.forms:
            if isinstance(form, OwnItemsForm) and form.isVisible():
                form.list_items()
