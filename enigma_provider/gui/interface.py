"""Everything that the plugin adds to QGIS's window."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, cast

from qgis.core import Qgis, QgsApplication, QgsMapLayer, QgsProject, QgsSettings
from qgis.gui import QgisInterface, QgsGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction, QMenu, QToolButton

from ..chart.icons import icon
from ..provider import help_pages
from ..provider.notices import TITLE, notices
from ..support import packages
from .arrivals import Arrivals
from .browser import BrowserItems
from .chart_bar import ChartBar
from .drop import DropHandler
from .finding.finder import Finder
from .keeping import ChartKeeper
from .opening_later import LaterOpener
from .panel.widgets import PANEL_SETTING, remembered_card
from .scale_bar import ScaleBar
from .source_page import SourcePage, SourcePageProvider

if TYPE_CHECKING:
    from .above_here import AboveHere
    from .panel.card_panel import CardPanel
    from .panel.item_forms import TrialCardForm

_MENU = "&Enigma EFIS"


class Interface:
    def __init__(self, iface: QgisInterface) -> None:
        self._iface = iface
        self._opener = LaterOpener(iface)
        self._opener.failed.connect(self._show_error)
        self._drop_handler = DropHandler(self._show_error, iface, self._opener)
        iface.registerCustomDropHandler(self._drop_handler)
        self._browser_items = BrowserItems()
        QgsApplication.dataItemProviderRegistry().addProvider(self._browser_items)
        self._source_page = SourcePageProvider(self._drop_handler)
        QgsGui.sourceSelectProviderRegistry().addProvider(self._source_page)
        self._arrivals = Arrivals(iface)
        self._export = self._action("enigmaExport", "plugin", "Export to Enigma File…", self._open_export)
        iface.layerMenu().addAction(self._export)
        iface.addCustomActionForLayerType(self._export, "", QgsMapLayer.LayerType.VectorLayer, True)
        notices.posted.connect(self._tell)
        self._panel: CardPanel | None = None
        self._above: AboveHere | None = None
        self._trial_form: TrialCardForm | None = None
        self._add_actions()
        self._finder = Finder(iface, self._opener)
        self._keeper, self._bar = ChartKeeper(QgsProject.instance()), ChartBar(iface)
        self._toolbar.addWidget(self._bar)
        self._keeper.changed.connect(self._bar.refresh)
        self._keeper.reloaded.connect(self._finder.read_again)
        self._finder.written.connect(self._follow_a_note)
        if QgsSettings().value(PANEL_SETTING, False, bool):
            QTimer.singleShot(0, self._card_action.trigger)

    def _action(self, name: str, picture: str, text: str, handler: Callable[[], None]) -> QAction:
        action = QAction(icon(picture), text, self._iface.mainWindow())
        action.setObjectName(name)
        action.triggered.connect(lambda: handler())
        return action

    def _add_actions(self) -> None:
        self._card_action = self._action("EnigmaCardAction", "card", "Enigma &Card", self._show_panel)
        self._above_action = self._action("EnigmaAboveAction", "airspace", "What Is &Above Here?", self._ask_above)
        self._above_action.setCheckable(True)
        trial = self._action("EnigmaTestCardAction", "check", "Make a &Test Card…", self._open_trial_form)
        manual = self._action("EnigmaHelpAction", "plugin", "&Help", self._show_help)
        scale = QAction("&Scale Bar in NM", self._iface.mainWindow())
        scale.setObjectName("EnigmaScaleBarAction")
        scale.setCheckable(True)
        self._scale_bar = ScaleBar(self._iface.mapCanvas(), scale)
        self._actions = [self._card_action, self._above_action, scale, trial, manual]
        for action in self._actions:
            self._iface.addPluginToMenu(_MENU, action)
        self._toolbar = self._iface.addToolBar(TITLE)
        self._toolbar.setObjectName("EnigmaToolBar")
        self._toolbar.addActions([self._card_action, self._above_action])
        # An icon alone would be one more among fifty.
        button = cast(QToolButton, self._toolbar.widgetForAction(self._card_action))
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _show_panel(self) -> None:
        if problem := packages.problem():
            self._show_error(problem)
            return
        if self._panel is None:
            from .panel.card_panel import CardPanel  # Here, so that QGIS starts without it.

            self._panel = CardPanel(self._iface)
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._panel)
            self._panel.closed.connect(lambda: QgsSettings().setValue(PANEL_SETTING, False))
        QgsSettings().setValue(PANEL_SETTING, True)
        self._panel.show()
        self._panel.setUserVisible(True)

    def _follow_a_note(self) -> None:
        if self._panel is not None:
            self._panel.follow_edit()

    def _ask_above(self) -> None:
        from .above_here import AboveHere

        if not QgsProject.instance().count():
            self._show_remembered_card()
        if self._above is None:
            self._above = AboveHere(self._iface, self._finder.show_page)
            self._above.setAction(self._above_action)
        self._iface.mapCanvas().setMapTool(self._above)
        self._above_action.setChecked(True)

    def _show_remembered_card(self) -> None:
        from . import opening

        if remembered_card() and opening.is_ours(Path(remembered_card())):
            self._opener.show(Path(remembered_card()))
        else:
            self._tell('There is no map yet. Choose a card under "Enigma Card", or drop one on this window.')

    def _open_trial_form(self) -> None:
        from .panel.item_forms import TrialCardForm

        self._trial_form = self._trial_form or TrialCardForm(self._iface)
        self._trial_form.show()

    def _show_help(self) -> None:
        address = help_pages.address_of("making-a-card.html")
        if not address:
            self._show_error("The manual's pages are missing. Install the plugin again.")
        elif not QDesktopServices.openUrl(QUrl(address)):
            self._show_error(f"No web browser could be started. Open this address in one: {address}")

    def remove(self) -> None:
        notices.posted.disconnect(self._tell)
        self._opener.stop()
        self._keeper.stop()
        if self._panel is not None:
            self._panel.remove()
            self._iface.removeDockWidget(self._panel)
        if self._trial_form is not None:
            self._trial_form.reject()
            sip.delete(self._trial_form)
        if self._above is not None:
            self._iface.mapCanvas().unsetMapTool(self._above)
            sip.delete(self._above.window)
        # QGIS takes an empty menu out of sight, and never deletes it.
        menus = [menu for menu in self._iface.mainWindow().findChildren(QMenu) if self._card_action in menu.actions()]
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
        self._finder.remove()
        self._bar.remove()
        watchers = self._keeper, self._finder, self._scale_bar, self._arrivals, self._opener
        for thing in (self._panel, self._above, self._toolbar, *watchers, *self._actions, *menus):
            if thing is not None:
                sip.delete(thing)
        self._iface.removeCustomActionForLayerType(self._export)
        self._iface.layerMenu().removeAction(self._export)
        sip.delete(self._export)
        QgsApplication.dataItemProviderRegistry().removeProvider(self._browser_items)
        QgsGui.sourceSelectProviderRegistry().removeProvider(self._source_page)
        for page in self._iface.mainWindow().findChildren(SourcePage):  # QGIS only hides it.
            sip.delete(page)
        self._iface.unregisterCustomDropHandler(self._drop_handler)

    def _open_export(self) -> None:
        from qgis import processing  # Its dialogs exist only once QGIS's Processing plugin has loaded.

        from .export_action import export_for

        export = export_for(self._iface.activeLayer())
        if export is None:
            self._tell("Choose a vector layer in the Layers panel first.")
        elif not hasattr(processing, "createAlgorithmDialog"):
            self._show_error('Enable "Processing" in the plugin manager: this is one of its algorithms.')
        else:
            self._dialog = processing.createAlgorithmDialog(*export)
            self._dialog.show()

    def _show_error(self, text: str) -> None:
        self._tell(text, Qgis.MessageLevel.Critical)

    def _tell(self, text: str, level: Qgis.MessageLevel = Qgis.MessageLevel.Warning) -> None:
        """It stays until it is closed. The layers of one file would each say the same, so repeats are dropped."""
        bar, escaped = self._iface.messageBar(), html.escape(text, quote=False)
        if all(item.text() != escaped for item in bar.items()):
            bar.pushMessage(TITLE, escaped, level, 0)
