"""The Processing provider."""

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..enigma_provider.chart.icons import icon, icon_path
from .add_airfield import AddAirfield
from .add_airspace import AddAirspace
from .add_notams import AddNotams
from .add_note import AddNote
from .change_item import ChangeItem
from .check import Check
from .compare import Compare
from .convert import Convert
from .export_airports import ExportAirports
from .export_airspace import ExportAirspace
from .export_card import ExportCard
from .export_route import ExportRoute
from .export_waypoints import ExportWaypoints
from .import_airports import ImportAirports
from .import_airspace import ImportAirspace
from .import_card import ImportCard
from .import_flightgear import ImportFlightGear
from .import_openair import ImportOpenAir
from .import_route import ImportRoute
from .import_waypoints import ImportWaypoints
from .make_card import MakeCard
from .plan_route import PlanRoute
from .remove_item import RemoveItem
from .restore_card import RestoreCard
from .tile_grid import TileGrid
from .trial_card import TrialCard

_OWN_ITEMS = AddAirfield, AddAirspace, AddNotams, AddNote, ChangeItem, RemoveItem, PlanRoute
_FOR_A_CARD = MakeCard, RestoreCard, Compare, *_OWN_ITEMS, TrialCard
_IMPORTS = ImportCard, ImportAirspace, ImportAirports, ImportWaypoints, ImportRoute, ImportOpenAir, ImportFlightGear
_EXPORTS = ExportAirspace, ExportAirports, ExportWaypoints, ExportRoute, ExportCard, Convert
ALGORITHMS = (*_FOR_A_CARD, *_IMPORTS, *_EXPORTS, Check, TileGrid)


class EnigmaAlgorithms(QgsProcessingProvider):
    def id(self) -> str:
        return "enigma"

    def name(self) -> str:
        return "Enigma EFIS"

    def icon(self) -> QIcon:
        return icon("plugin")

    def svgIconPath(self) -> str:
        return icon_path("plugin")

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
