"""An area's end, by the plugin's own reading and by the chart's expression, which must agree."""

from datetime import datetime, timedelta, timezone

import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsRenderContext

from enigma_efis.enigma_provider.chart import legend, styles, symbols
from enigma_efis.enigma_provider.chart.ending import HAS_ENDED
from enigma_efis.enigma_provider.layers import schemas
from enigma_efis.enigma_provider.values import periods
from helpers.running import airspaces

NOW = datetime.now(timezone.utc)
LAYOUTS = [
    "B) 2001010900 C) {:%y%m%d%H%M}",
    "B) 2001010900 C) {:%y%m%d%H%M} D) 2001010900-2001011600",
    "D) 0900-1600 B) 2001010900 C) {:%y%m%d%H%M}",
    "2001010900-{:%y%m%d%H%M}",
    "B) 2020-01-01 09:00 C) {:%Y-%m-%d %H:%M}",
    "DU: 01 01 2020 09:00 AU: {:%d %m %Y %H:%M}",
    "FROM: 01 JAN 2020 09:00 TO: {:%d %b %Y %H:%M} SCHEDULE: SR-SS",
    "2020-01-01 09:00 to {:%Y-%m-%d %H:%M} UTC",
    "until {:%d %B %Y %H%M}Z",
    "01.01.2020 09:00 - {:%d.%m.%Y %H:%M} UTC",
    "2020-01-01 09:00 to {:%Y-%m-%d %H:%M} UTC; schedule PERM 6801010900-6801011000",
]


def on_the_chart(times):
    layer = airspaces({"times": times})
    context, expression = QgsExpressionContext(), QgsExpression(HAS_ENDED)
    context.setFeature(next(layer.getFeatures()))
    found = expression.evaluate(context)
    assert not expression.hasEvalError(), expression.evalErrorString()
    return bool(found)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("minutes", [-30, 30])
def test_each_layout_ends_at_its_minute(layout, minutes):
    end = (NOW + timedelta(minutes=minutes)).replace(second=0, microsecond=0)
    times = layout.format(end)
    assert periods.end_of(times) == (end, False)
    assert on_the_chart(times) == (minutes < 0)


@pytest.mark.parametrize(
    ("times", "state"),
    [
        ("C) 9104281500", "ENDED"),
        ("until 3.2.2020", "ENDED"),
        ("until 2020-02-03 24:00", "ENDED"),
        (f"until {NOW + timedelta(1):%d %b %Y}", ""),
        (f"C) {NOW - timedelta(27):%y%m%d%H%M}EST", "past its estimated end"),
        (f"AU: {NOW - timedelta(29):%d %m %Y %H:%M} EST", "ENDED"),
        ("B) 2001010900 C) PERM", ""),
        ("SR-SS", ""),
        ("MON-FRI 0800-2000", ""),
        ("from 2020-01-01 09:00", "end not understood"),
        ("2001010900 TO 2001021700, AGAIN FROM 6801010900", "end not understood"),
        ("C) 2002301700", "end not understood"),
        ("until 03/02/2020", "end not understood"),
        ("From 08:00 20 Dec 2020 until further notice", "end not understood"),
        ("20 Dec 2020 to 22 Dec 2020 and 5-9 Jan", "end not understood"),
        (f"until {NOW:%d %b %Y} 00:00-23:00", ""),
        (f"C) {NOW - timedelta(1):%y%m%d%H%M}, estimated", "past its estimated end"),
        ("until Friday", "end not understood"),
        ("2020-05-01T08:00Z/2020-05-02T16:00Z", "end not understood"),
    ],
)
def test_only_a_sure_end_has_passed(times, state):
    assert periods.state_words(times, NOW) == state
    assert on_the_chart(times) == (state == "ENDED")


@pytest.mark.parametrize("is_of_an_earlier_release", [False, True])
def test_an_ended_area_is_drawn_grey_and_has_its_legend(is_of_an_earlier_release):
    rest = {"type": "DANGER", "class": "", "exception": ""}
    layer = airspaces({**rest, "times": "C) 2001011700"}, {**rest, "times": "C) 6801011700"})
    styles.apply(layer, schemas.AIRSPACES)
    if is_of_an_earlier_release:
        layer.renderer().setClassAttribute(symbols.TYPE_KEY)
        layer.renderer().deleteCategory(layer.renderer().categoryIndexForValue("ENDED"))
        legend.complete(layer)
    renderer, context, colours = layer.renderer(), QgsRenderContext(), []
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        colours.append(renderer.symbolForFeature(feature, context).symbolLayer(0).strokeColor().getRgb()[:3])
    renderer.stopRender(context)
    assert colours == [(95, 95, 105), (200, 30, 40)]
    assert [category.label() for category in renderer.categories()] == ["Danger area", "Ended", "Other type"]
