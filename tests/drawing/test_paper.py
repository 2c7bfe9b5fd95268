import pytest
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from pipeline.drawing.flatten import flatten
from tests.drawing.looking import blank, box, doubts, lines, model, rounded, words, write


def plotted():
    """A line from (0, 0) to (20, 0), shown ten times as large with its middle at (200, 150)."""
    document, space = blank()
    space.add_line((0, 0), (20, 0))
    return document, *add_view(document.layout("Layout1"))


def add_view(layout, scale=10, size=(300, 200)):
    layout.page_setup((420, 297), (0, 0, 0, 0))
    return layout, layout.add_viewport((200, 150), size, (10, 0), size[1] / scale)


def note(layout, content, at):
    return layout.add_mtext(content, {"insert": at, "char_height": 2.5, "attachment_point": 5})


def test_a_note_over_a_viewport_moves_to_the_model():
    document, layout, viewport = plotted()
    note(layout, "24 kW", (300, 160))
    note(layout, "Title", (390, 20))
    sheet, paper = flatten(document)
    (text,) = sheet.texts
    assert (text.text, rounded(text.center), text.height, text.from_paper) == ("24 kW", (20, 1), 0.25, True)
    assert words(paper) == ["Title"]
    (view,) = sheet.viewports
    assert (view.handle, view.model_units_per_paper_unit, view.paper_unit_mm) == (viewport.dxf.handle, 0.1, 1)
    assert (view.box, view.paper_box) == (pytest.approx((-5, -10, 25, 10)), (50, 50, 350, 250))


def test_twist_and_target():
    document, layout, viewport = plotted()
    viewport.dxf.view_target_point, viewport.dxf.view_center_point = (10, 0, 0), (0, 0)
    viewport.dxf.view_twist_angle = 90
    note(layout, "24 kW", (200, 230))
    (text,) = model(document).texts
    assert (rounded(text.center), text.rotation_deg) == ((18, 0), pytest.approx(90))


@pytest.mark.parametrize("change", ["status", "flag", "clip", "empty"])
def test_a_note_stays_where_no_model_shows(change):
    document, layout, viewport = plotted()
    note(layout, "24 kW", (300, 160))
    if change == "clip":
        viewport.dxf.clipping_boundary_handle = layout.add_circle((200, 150), 50).dxf.handle
    viewport.dxf.flags = {"flag": 0x20000, "clip": 0x10000}.get(change, 0)
    viewport.dxf.status = 0 if change == "status" else 2
    viewport.dxf.view_center_point = (900, 0) if change == "empty" else (10, 0)
    assert [words(sheet) for sheet in flatten(document)] == [[], ["24 kW"]]


def test_the_same_note_on_two_layouts_counts_once():
    document, layout, _ = plotted()
    note(layout, "24 kW", (300, 160))
    second, _ = add_view(document.layouts.new("Second"), scale=5)
    note(second, "24 kW", (250, 155))
    note(second, "21 mbar", (150, 155))
    found = [(text.text, rounded(text.center)) for text in model(document).texts]
    assert found == [("24 kW", (20, 1)), ("21 mbar", (0, 1))]


def test_symbols_and_leaders_move_even_if_the_words_are_beside_the_viewport():
    document, layout, _ = plotted()
    document.blocks.new("VALVE").add_line((-2, -2), (2, 2))
    layout.add_blockref("VALVE", (150, 150))
    layout.add_leader([(300, 150), (360, 170)])
    write(layout, "24 kW", (361, 170), 2.5)
    builder = layout.add_multileader_mtext()
    builder.set_content("21 mbar")
    builder.add_leader_line(ConnectionSide.right, [Vec2(100, 150)])
    builder.build(Vec2(10, 200))
    sheet, paper = flatten(document)
    assert sorted(words(sheet)) == ["21 mbar", "24 kW"] and not (paper.texts or paper.strokes or paper.placements)
    assert [rounded(text.pointer) for text in sheet.texts if text.pointer] == [(0, 0)]
    assert rounded(sheet.leaders[0].points[0]) == (20, 0)
    assert [(p.name, rounded(p.at)) for p in sheet.placements] == [("VALVE", (5, 0))]


@pytest.mark.parametrize("as_block", [False, True])
def test_a_title_block_over_a_full_viewport_stays(as_block):
    document, space = blank()
    space.add_line((0, 0), (20, 0))
    layout, _ = add_view(document.layout("Layout1"), size=(400, 300))
    frame = document.blocks.new("A3") if as_block else layout
    frame.add_lwpolyline(box(10, 10, 390, 290), close=True)
    frame.add_lwpolyline([(300, 10), (300, 50), (390, 50)])
    frame.add_line((300, 30), (390, 30))
    if as_block:
        layout.add_blockref("A3", (0, 0))
    note(layout, "Boiler house 500 kW", (340, 40))
    note(layout, "24 kW", (300, 160))
    sheet, paper = flatten(document)
    assert (words(sheet), lines(sheet), words(paper)) == (["24 kW"], [[(0, 0), (20, 0)]], ["Boiler house 500 kW"])


@pytest.mark.parametrize(("factor", "associative", "measured"), [(-0.1, False, 20), (1, True, 20), (1, False, 200)])
def test_a_dimension_on_paper_measures_what_cad_shows(factor, associative, measured):
    document, layout, _ = plotted()
    drawn = layout.add_linear_dim((0, 170), (100, 150), (300, 150), dimstyle="Standard", override={"dimlfac": factor})
    drawn.commit()
    if associative:
        drawn.dimension.new_extension_dict().add_xrecord("ACAD_DIMASSOC")
    (dimension,) = model(document).dimensions
    assert (dimension.measured, rounded(dimension.end), dimension.shown) == (pytest.approx(measured), (20, 0), None)


@pytest.mark.parametrize(("factor", "measured"), [(-0.1, 8), (100, 800)])
def test_a_negative_factor_means_nothing_in_the_model(factor, measured):
    document, space = blank()
    drawn = space.add_linear_dim((0, 1), (0, 0), (8, 0), text="7,50", override={"dimlfac": factor}).render()
    drawn.dimension.dxf.text = "<>"
    (dimension,) = model(document).dimensions
    assert (dimension.measured, dimension.text, dimension.shown) == (measured, "<>", "7,50")


def test_a_layer_frozen_in_every_viewport_is_not_read():
    document, _, viewport = plotted()
    document.layers.add("OLD")
    document.modelspace().add_line((5, 0), (5, 5), {"layer": "OLD"})
    viewport.frozen_layers = ["OLD"]
    assert (len(lines(model(document))), doubts(model(document))) == (1, [("frozen-in-viewports", "warning")])
    add_view(document.layouts.new("Second"))
    assert (len(lines(model(document))), doubts(model(document))) == (2, [])


def test_figures_that_cannot_be_placed_or_are_patched_over_are_doubts():
    document, layout, viewport = plotted()
    write(document.modelspace(), "24 kW", (20, 1), 0.25)
    layout.add_wipeout(box(295, 155, 320, 170))
    note(layout, "30 kW", (305, 162))
    assert doubts(model(document)) == [("text-covered-on-layout", "error")]
    viewport.dxf.view_direction_vector = (1, 1, 1)
    assert doubts(model(document)) == [("text-over-3d-view", "error")]
