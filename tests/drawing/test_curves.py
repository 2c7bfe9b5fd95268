import math

import pytest
from scipy.special import ellipe

from tests.drawing.looking import blank, length, lines, model, rounded


def test_curves_have_their_true_length_and_direction():
    document, space = blank()
    space.add_arc((0, 0), 10, 0, 270)
    space.add_lwpolyline([(0, 0, -1), (10, 0, 0)], format="xyb")
    space.add_ellipse((0, 0), (10, 0), 0.2, 0, math.pi)
    space.add_open_spline([(0, 0), (0.5, 0), (1, 1)], degree=2)  # y = x²
    true = [15 * math.pi, 5 * math.pi, 20 * ellipe(1 - 0.2**2), math.sqrt(5) / 2 + math.asinh(2) / 4]
    strokes = model(document).strokes
    assert [length(stroke) for stroke in strokes] == pytest.approx(true, rel=5e-4)
    assert [(s.kind, rounded(s.points[0])) for s in strokes] == [("arc", (x, 0)) for x in (10, 0, 10, 0)]


def test_the_straight_spans_of_a_spline_are_lines():
    document, space = blank()
    points = [(0, 0), (2, 0), (4, 0), (4, 1), (4, 3), (4, 5), (6, 5)]
    space.add_open_spline(points, degree=2, knots=[0, 0, 0, 1, 1, 2, 2, 3, 3, 3])
    sheet = model(document)
    assert (lines(sheet), [s.kind for s in sheet.strokes]) == ([[(0, 0), (4, 0), (4, 3)]], ["line", "arc"])


@pytest.mark.parametrize(("justification", "shift"), [(0, -1), (1, 0), (2, 1)])
def test_a_double_line_is_one_line_along_its_middle(justification, shift):
    document, space = blank()
    space.add_mline([(0, 0), (10, 0), (10, 10)], dxfattribs={"justification": justification, "scale_factor": 2})
    sheet = model(document)
    assert lines(sheet) == [[(0, shift), (10 - shift, shift), (10 - shift, 10)]]
    assert {stroke.kind for stroke in sheet.strokes[1:]} == {"decor"}


def test_each_copy_of_an_array_has_its_placement_and_attributes():
    document, space = blank()
    document.blocks.new("VALVE").add_line((0, 0), (1, 0))
    document.blocks.new("BRANCH").add_blockref("VALVE", (2, 0))
    grid = {"rotation": 90, "column_count": 2, "column_spacing": 10, "row_spacing": 5}
    insert = space.add_blockref("BRANCH", (0, 0), grid)
    vars(insert.dxf)["row_count"] = 0
    insert.add_attrib("LOAD", "9 kW", (0, 0), {"halign": 4, "align_point": (3, 3)})
    sheet = model(document)
    placed = [sheet.placements[stroke.block] for stroke in sheet.strokes]
    assert [(rounded(p.at), rounded(sheet.placements[p.parent].at)) for p in placed] == [
        ((0, 2), (0, 0)),
        ((0, 12), (0, 10)),
    ]
    assert [rounded(text.center) for text in sheet.texts] == [(3, 3), (3, 13)]
