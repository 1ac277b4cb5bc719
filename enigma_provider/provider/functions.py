"""The plugin's expression functions. QGIS registers them at its start, so each imports what it needs when it runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionFunction, QgsExpressionNodeFunction
from qgis.PyQt.QtCore import QVariant

from ..chart import CHECK_FUNCTION
from ..support import EnigmaError, packages
from .notices import TITLE


class _Function(QgsExpressionFunction):
    """Of one argument. NULL gives NULL."""

    def __init__(
        self, name: str, argument: str, body: Callable[[Any, QgsExpressionContext], object], words: str, example: str
    ) -> None:
        text = f"<h3>{name}({argument})</h3><p>{words}</p><p><code>{example}</code></p>"
        super().__init__(name, [QgsExpressionFunction.Parameter(argument)], TITLE, text)
        self._body = body

    def func(
        self,
        values: Iterable[Any],
        context: QgsExpressionContext,
        parent: QgsExpression,
        node: QgsExpressionNodeFunction,
    ) -> object:
        (value,) = values
        try:
            if problem := packages.problem():
                raise EnigmaError(problem)
            return None if value is None or isinstance(value, QVariant) else self._body(value, context)
        except EnigmaError as error:
            parent.setEvalErrorString(f"{self.name()}: {error}")
            return None


def _number(value: object, largest: int, unit: str) -> float:
    from ..values.quantities import parse_number

    number = None if isinstance(value, bool) else parse_number(value)
    if number is None or not abs(number) <= largest:
        raise EnigmaError(f"{value} is no number from {-largest:,} to {largest:,}. Give {unit} in WGS 84.")
    return number


def _units(degrees: object, _: QgsExpressionContext) -> int:
    from ..values.units import in_units

    return in_units(_number(degrees, 360, "degrees"))


def _degrees(units: object, _: QgsExpressionContext) -> float:
    from ..values.units import FULL_CIRCLE, PER_DEGREE

    return _number(units, FULL_CIRCLE, "units") / PER_DEGREE


def _tiles(geometry: object, _: QgsExpressionContext) -> list[int] | None:
    from ..layers.outline_tiles import tiles_of

    return tiles_of(geometry)


def _can_save(field: str, context: QgsExpressionContext) -> bool:
    from . import data_provider

    provider = data_provider.provider_of(str(context.variable("layer_id")))
    return provider is None or field not in provider.refused_fields(context.feature())


# QGIS does not own the functions, so they must live as long as they are registered.
_FUNCTIONS = (
    _Function(
        "enigma_units",
        "degrees",
        _units,
        "A latitude or a longitude as an Enigma file stores it: the nearest whole 1/180,000 degree.",
        "enigma_units(47.5) → 8550000",
    ),
    _Function(
        "enigma_degrees",
        "units",
        _degrees,
        "The degrees of a latitude or a longitude that an Enigma file stores.",
        "enigma_degrees(8550000) → 47.5",
    ),
    _Function(
        "enigma_tiles",
        "geometry",
        _tiles,
        "The numbers of the tiles, from 0 to 647, that would hold an airspace with this outline in WGS 84.",
        "enigma_tiles(transform($geometry, @layer_crs, 'EPSG:4326')) → [126, 127, 162, 163]",
    ),
    _Function(
        CHECK_FUNCTION,
        "field",
        _can_save,
        "Whether an Enigma file can hold the named field of this feature. The plugin's forms ask this.",
        f"{CHECK_FUNCTION}('lower') → true",
    ),
)


def register() -> None:
    unregister()
    for function in _FUNCTIONS:
        QgsExpression.registerFunction(function)


def unregister() -> None:
    for function in _FUNCTIONS:
        QgsExpression.unregisterFunction(function.name())
