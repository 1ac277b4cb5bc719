"""Finding on the map the records that a row speaks of."""

from enigma_efis.enigma_provider.gui.panel import marks
from helpers.running import opened, points, run


def test_a_point_that_got_another_identifier_is_found_by_its_name(tmp_path):
    wanted = {"ident": "EDXY", "name": "Grafenwohr Medevac Helipad", "wkt": "POINT(12 49)"}
    run("exportwaypoints", INPUT=points(wanted, {"ident": "OTHER"}), OUTPUT=tmp_path / "A.EWD")
    shapes = marks.shapes_of(["DE-0036 Grafenwöhr Medevac Helipad"], "", [opened(tmp_path / "A.EWD")])
    assert [tuple(shape.asPoint()) for shape in shapes] == [(12, 49)]
