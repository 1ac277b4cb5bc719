"""The expression function with which a form asks whether saving would refuse a field."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionFunction, QgsExpressionNodeFunction

from ..chart import CHECK_FUNCTION
from .notices import TITLE


class _CanSave(QgsExpressionFunction):
    def __init__(self) -> None:
        super().__init__(CHECK_FUNCTION, 1, TITLE, "Whether an Enigma file can hold the named field of this feature.")

    def func(
        self,
        values: Iterable[Any],
        context: QgsExpressionContext,
        parent: QgsExpression,
        node: QgsExpressionNodeFunction,
    ) -> bool:
        from . import data_provider

        provider, feature = data_provider.provider_of(str(context.variable("layer_id"))), context.feature()
        return provider is None or provider.refused_fields(feature).isdisjoint(values)


# QGIS does not own the function, so it must live as long as it is registered.
_FUNCTION = _CanSave()


def register() -> None:
    unregister()
    QgsExpression.registerFunction(_FUNCTION)


def unregister() -> None:
    QgsExpression.unregisterFunction(CHECK_FUNCTION)
