import pytest
from ezdxf.xclip import XClip

from tests.drawing.looking import blank, box, doubts, lines, model, words, write


def clipped_block(corners, **placement):
    document, space = blank()
    document.blocks.new("VALVE").add_circle((0, 0), 0.5)
    block = document.blocks.new("PLAN")
    block.add_line((0, 0, 0), (40, 0, 4))
    write(block, "in", (2, 2))
    write(block, "out", (30, 2))
    block.add_blockref("VALVE", (30, 0))
    block.add_leader([(30, 0), (32, 2)])
    block.add_linear_dim((25, 5), (25, 0), (35, 0)).render()
    clip = XClip(space.add_blockref("PLAN", (0, 0), placement))
    clip.set_block_clipping_path(corners)
    return document, clip


@pytest.mark.parametrize("corners", [[(-1, -9), (10, 9)], [(-1, -9), (19, -9), (1, 9), (-1, 9)]])
def test_a_clip_cuts_lines_and_drops_what_is_outside(corners):
    sheet = model(clipped_block(corners)[0])
    assert (lines(sheet), words(sheet)) == ([[(0, 0), (10, 0)]], ["in"])
    assert sheet.strokes[0].z == pytest.approx([0, 1], abs=1e-4)
    assert ([p.name for p in sheet.placements], sheet.dimensions, sheet.leaders) == (["PLAN"], [], [])


def test_a_clip_follows_its_insert():
    document, _ = clipped_block([(-1, -9), (10, 9)], rotation=90, xscale=-2, yscale=2)
    assert lines(model(document)) == [[(0, 0), (0, -20)]]


def test_inverted_and_disabled_clips():
    document, clip = clipped_block(box(-1, -9, 10, 9))
    clip.disable_clipping()
    assert lines(model(document)) == [[(0, 0), (40, 0)]]
    clip.enable_clipping()
    clip.invert_clipping_path([(-50, -50), (50, 50)], ignore_acad_compatibility=True)
    sheet = model(document)
    assert (lines(sheet), words(sheet)[0], len(sheet.dimensions)) == ([[(10, 0), (40, 0)]], "out", 1)


def test_nested_clips_both_cut():
    document, space = blank()
    document.blocks.new("INNER").add_line((0, 0), (40, 0))
    XClip(document.blocks.new("OUTER").add_blockref("INNER", (0, 0))).set_block_clipping_path([(5, -1), (30, 1)])
    XClip(space.add_blockref("OUTER", (100, 0))).set_block_clipping_path([(0, -1), (20, 1)])
    assert lines(model(document)) == [[(105, 0), (120, 0)]]


def test_a_text_cut_in_half_is_a_doubt():
    document, _ = clipped_block([(-1, -9), (10, 9)])
    write(document.blocks["PLAN"], "120 kW", (7.5, -4))
    assert doubts(model(document)) == [("text-half-hidden", "error")]


def wipeout(space, corners):
    return space.add_wipeout(corners)


def white_fill(space, corners):
    hatch = space.add_hatch()
    hatch.rgb = (255, 255, 255)
    hatch.paths.add_polyline_path(corners)
    return hatch


def old_branch(space):
    space.add_line((0, 0), (60, 0))
    space.add_line((20, 0), (20, 30))
    write(space, "60 kW", (21, 28))
    write(space, "stays", (50, 2))


@pytest.mark.parametrize("cover", [wipeout, white_fill])
@pytest.mark.parametrize("in_block", [False, True])
def test_a_mask_hides_what_was_drawn_before_it(cover, in_block):
    document, space = blank()
    if in_block:
        space.add_blockref("PLAN", (0, 0))
        space = document.blocks.new("PLAN")
    old_branch(space)
    mask = cover(space, box(15, 0, 30, 35))
    write(space, "later", (21, 20))
    sheet = model(document)
    assert (lines(sheet), words(sheet)) == ([[(0, 0), (60, 0)]], ["stays", "later"])
    space.set_redraw_order({mask.dxf.handle: "1"})
    assert (len(lines(model(document))), len(words(model(document)))) == (2, 3)


def test_a_transparent_or_black_fill_hides_nothing():
    document, space = blank()
    old_branch(space)
    white_fill(space, box(15, 0, 30, 35)).transparency = 0.5
    space.add_hatch(color=7).paths.add_polyline_path(box(15, 0, 30, 35))
    assert len(lines(model(document))) == 2


@pytest.mark.parametrize(
    "pipe", [[[(0, 0), (20, 0)]], [[(0, 0), (10, 0)], [(10, 0), (10, 9)]], [[(0, 0), (10, 0)]]], ids=str
)
def test_the_mask_of_a_symbol_does_not_break_its_line(pipe):
    document, space = blank()
    valve = document.blocks.new("VALVE")
    valve.add_wipeout(box(-1, -1, 1, 1))
    valve.add_circle((0, 0), 1)
    for start, end in pipe:
        space.add_line(start, end)
    write(space, "label", (0, 5))
    space.add_blockref("VALVE", (10, 0))
    assert lines(model(document)) == pipe


def test_a_masked_label_hides_the_old_text_and_spares_the_line():
    document, space = blank()
    space.add_line((0, 0), (20, 0))
    write(space, "3 m", (8.5, -0.5))
    space.add_mtext("12 m", {"insert": (10, 0), "char_height": 1, "attachment_point": 5}).set_bg_color("canvas")
    sheet = model(document)
    assert (lines(sheet), words(sheet)) == ([[(0, 0), (20, 0)]], ["12 m"])


def test_a_loose_wipeout_breaks_a_line_unless_it_is_under_a_label():
    document, space = blank()
    space.add_line((0, 0), (20, 0))
    space.add_wipeout(box(8, -1, 12, 1))
    assert lines(model(document)) == [[(0, 0), (8, 0)], [(12, 0), (20, 0)]]
    write(space, "12 m", (8.5, -0.5))
    assert lines(model(document)) == [[(0, 0), (20, 0)]]


def with_attributes(name):
    document, space = blank()
    document.blocks.new(name).add_circle((0, 0), 1)
    insert = space.add_blockref(name, (0, 0))
    insert.add_attrib("NAME", "Oven", (2, 1))
    insert.add_attrib("LOAD", "24 kW", (2, -1)).is_invisible = True
    return document, space


@pytest.mark.parametrize(("mode", "seen"), [(0, []), (1, ["Oven"]), (2, ["Oven", "24 kW"])])
def test_attributes_show_by_their_flag_and_the_drawing_s_mode(mode, seen):
    document, _ = with_attributes("APPLIANCE")
    document.header["$ATTMODE"] = mode
    sheet = model(document)
    assert (words(sheet), len(sheet.hidden)) == (seen, 2 - len(seen))


def test_a_library_symbol_keeps_its_invisible_load_until_a_visible_one_stands_by():
    document, space = with_attributes("GAS_CONSUMER")
    write(space, "3,00 m", (-6, 1))
    assert "24 kW" in words(model(document))
    write(space, "120 kW", (2, -3))
    assert "24 kW" not in words(model(document))


def test_a_block_state_that_is_invisible_leaves_no_placement():
    document, space = blank()
    document.blocks.new("RISER").add_line((0, 0), (1, 0), {"invisible": 1})
    document.blocks.new("VALVE").add_line((0, 0), (2, 0))
    space.add_blockref("RISER", (0, 0))
    space.add_blockref("VALVE", (0, 0))
    sheet = model(document)
    assert ([p.name for p in sheet.placements], [stroke.block for stroke in sheet.strokes]) == (["VALVE"], [0])


@pytest.mark.parametrize("layer", ["DRAFT", "Defpoints"])
def test_what_does_not_plot_is_kept_apart(layer):
    document, space = blank()
    document.layers.add("DRAFT", plot=False)
    space.add_line((0, 0), (9, 0), {"layer": layer})
    write(space, "+ 30 kW", (0, 1), layer=layer)
    sheet = model(document)
    assert (sheet.strokes, sheet.texts, [text.text for text in sheet.unplotted]) == ([], [], ["+ 30 kW"])


def test_what_cannot_be_drawn_is_listed_with_its_place():
    document, space = blank()
    document.add_xref_def("plan.dwg", "PLAN")
    insert = space.add_blockref("PLAN", (3, 4), {"layer": "ARCH"})
    (unseen,) = model(document).unseen
    assert (unseen.kind, unseen.layer, unseen.handle, unseen.at) == ("XREF", "ARCH", insert.dxf.handle, (3, 4))
