"""The DWG files here are generated: by ezdwg's writer, or by ACadSharp's from a DXF, which is then their twin."""

import math
import struct
import sys
from dataclasses import replace

import ezdwg
import ezdxf
import pytest
from acadsharp import native
from ezdxf import xclip
from ezdxf.math import Vec2
from ezdxf.render import mleader

import pipeline
from pipeline.drawing import dwg, files, limits
from pipeline.drawing.dwg import contents, open_dwg
from pipeline.drawing.dwg.contents import Custom, LayerState, Space, Stored
from pipeline.drawing.dwg.losses import reckon
from pipeline.drawing.dwg.pictures import draw_pictures
from pipeline.model.findings import Refusal
from tests.support import CASES, Pad, codes, simple

REGULATED = CASES / "dwg" / "reglost.dwg"
SHARP = native.load()


def run(path, tmp_path):
    return pipeline.process(path, tmp_path / "out").data


def as_dwg(document, path, version="AC1032", change=None):
    for entity in document.entitydb.values():
        for attribute in entity.attribs if entity.dxftype() == "INSERT" else ():
            attribute.dxf.owner = entity.dxf.handle  # as CAD has it
    document.header["$DIMSTYLE"] = "Standard"
    document.saveas(path.with_suffix(".dxf"))
    model = SHARP.read(path.with_suffix(".dxf"))
    model.Header.Version = SHARP.ACadSharp.ACadVersion.get(version)
    if change:
        change(model)
    SHARP.write(model, path)
    return path


def saved_copy(path):
    """The document as it is after saving, which must need no repair."""
    document, findings = open_dwg(path)
    assert codes(findings) == ["dwg-converted"]
    document.saveas(path.with_name("copy.dxf"))
    copy = ezdxf.readfile(path.with_name("copy.dxf"))
    auditor = copy.audit()
    assert (auditor.errors, auditor.fixes) == ([], [])
    return copy


def refusal(path):
    with pytest.raises(Refusal) as caught:
        files.open_drawing(path)
    return caught.value.findings[0]


def test_a_dwg_gives_the_design_of_its_twin(tmp_path):
    result, twin = run(REGULATED, tmp_path), run(REGULATED.with_suffix(".dxf"), tmp_path)
    assert len(result["regulators"]) == 1
    for key in ("length_m", "rise_m", "inner_diameter_mm"):
        assert [entry[key] for entry in result["runs"]] == [entry[key] for entry in twin["runs"]]
    assert (result["status"], result["consumers"][0]["pressure_mbar"]) == (
        twin["status"],
        twin["consumers"][0]["pressure_mbar"],
    )


def test_a_frozen_layer_stays_frozen(tmp_path):
    result = run(CASES / "dwg" / "dwg_frozen_layer.dwg", tmp_path)
    assert sorted(consumer["power_kw"] for consumer in result["consumers"]) == [45, 120]
    annotated = ezdxf.readfile(tmp_path / "out/dwg_frozen_layer/annotated.dxf")
    assert sum(layer.is_frozen() for layer in annotated.layers) == 1
    assert not annotated.audit().has_errors


@pytest.mark.parametrize("version", ["AC1015", "AC1018", "AC1024", "AC1027", "AC1032"])
def test_versions_and_a_path_with_accents(tmp_path, version):
    (tmp_path / "Instalação").mkdir()
    path = as_dwg(simple(name="Fogão nº 1")[0].document, tmp_path / "Instalação" / "gás.dwg", version)
    result = run(path, tmp_path)
    assert (result["consumers"][0]["name"], result["runs"][0]["length_m"]) == ("Fogão nº 1", 13)
    assert "8 das 8 entidades" in str(result["findings"])


@pytest.mark.parametrize("words", ["Fogão Ø22 m³/h", "Котёл 24 кВт", "Kocioł 24 kW"], ids=["1252", "1251", "1250"])
def test_code_pages(tmp_path, words):
    """The writer picks the code page that holds the text."""
    drawing = ezdwg.new()
    drawing.modelspace().add_text(words, insert=(0, 0), height=1)
    drawing.save(str(tmp_path / "a.dwg"))
    assert saved_copy(tmp_path / "a.dwg").modelspace()[0].dxf.text == words


def test_tables_blocks_and_layouts_are_copied(tmp_path):
    document = ezdxf.new("R2018", units=5)
    document.linetypes.add("GAS", [1.5, 1.0, -0.5])
    document.styles.add("NOTES", font="arial.ttf")
    document.layers.add("OFF").off()
    document.layers.add("FROZEN").freeze()
    document.layers.add("DRAFT", color=3, linetype="GAS", lineweight=50, plot=False)
    document.blocks.new("INNER").add_line((0, 0), (1, 0), {"invisible": 1})
    document.blocks.new("VALVE", base_point=(1, 2)).add_blockref("INNER", (3, 4))
    document.appids.add("AcDbBlockRepBTag")
    changed = document.blocks.new_anonymous_block()
    changed.block_record.set_xdata(
        "AcDbBlockRepBTag", [(1070, 1), (1005, document.blocks["VALVE"].block_record_handle)]
    )
    changed.add_circle((0, 0), 1)
    space = document.modelspace()
    insert = space.add_blockref("VALVE", (5, 6), {"xscale": -2, "rotation": 30})
    insert.add_attrib("LOAD", "24 kW", (5, 7), {"style": "NOTES", "flags": 1})
    space.add_blockref(changed.name, (0, 0)).grid((2, 3), (10, 20))
    xclip.XClip(insert).set_block_clipping_path([(0, 0), (9, 9)])
    sheet = document.layouts.new("Folha A3")
    sheet.add_viewport((100, 80), (50, 40), (5, 6), 400).frozen_layers = ["DRAFT"]

    def freeze_in_viewport(model):
        viewport = model.GetCadObject(int(sheet.query("VIEWPORT").last.dxf.handle, 16))
        viewport.FrozenLayers.Clear()
        viewport.FrozenLayers.Add(model.Layers["DRAFT"])

    copy = saved_copy(as_dwg(document, tmp_path / "a.dwg", change=freeze_in_viewport))
    draft = copy.layers.get("DRAFT").dxf
    assert (copy.units, copy.layers.get("OFF").is_off(), copy.layers.get("FROZEN").is_frozen()) == (5, True, True)
    assert (draft.color, draft.linetype, draft.lineweight, draft.plot) == (3, "GAS", 50, 0)
    assert copy.linetypes.get("GAS").simplified_line_pattern() == (1.0, 0.5)
    valve, array = copy.modelspace()
    assert (valve.dxf.xscale, valve.dxf.rotation, valve.block().base_point) == (-2, pytest.approx(30), (1, 2))
    assert valve.block()[0].block()[0].dxf.invisible
    assert [(a.dxf.tag, a.dxf.text, a.dxf.style, a.is_invisible) for a in valve.attribs] == [
        ("LOAD", "24 kW", "NOTES", True)
    ]
    assert (
        xclip.XClip(valve)
        .get_wcs_clipping_path()
        .vertices[2]
        .isclose(xclip.XClip(insert).get_wcs_clipping_path().vertices[2])
    )
    original = array.block().block_record.get_xdata("AcDbBlockRepBTag").get_first_value(1005)
    assert (array.mcount, copy.entitydb[original].dxf.name) == (6, "VALVE")
    viewport = copy.layouts.get("Folha A3").query("VIEWPORT").last
    assert (viewport.dxf.view_height, viewport.frozen_layers) == (400, ["DRAFT"])


def test_line_work_and_annotation_are_copied(tmp_path):
    pad = Pad("R2018")
    space = pad.space
    space.add_lwpolyline([(0, 0, 0.5), (4, 0, 0)], "xyb", dxfattribs={"extrusion": (0, 0, -1), "true_color": 0x102030})
    space.add_polyline2d([(0, 0), (1, 1)], dxfattribs={"default_start_width": 2, "default_end_width": 2})
    space.add_mtext("DN 25").set_bg_color("canvas", scale=1.25)
    space.add_mline([(0, 0), (5, 0)])
    space.add_wipeout([(0, 0), (2, 3)])
    space.add_leader([(0, 0), (1, 1), (2, 1)], dimstyle="Standard")
    hatch = space.add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.paths.add_polyline_path([(0, 0), (1, 0), (1, 1)])
    override = {"dimlfac": -100, "dimpost": "<> m"}
    space.add_linear_dim((0, 2), (0, 0), (3, 0), text="<> + 2", dimstyle="Standard", override=override).render()
    note = space.add_multileader_mtext("Standard")
    note.set_content("Oven 250 kW")
    note.add_leader_line(mleader.ConnectionSide.left, [Vec2(7, 8)])
    note.build(Vec2(20, 20))

    def slant(model):
        model.GetCadObject(int(space.query("DIMENSION").first.dxf.handle, 16)).ExtLineRotation = math.radians(30)

    copy = saved_copy(as_dwg(pad.document, tmp_path / "a.dwg", change=slant)).modelspace()
    assert [entity.dxftype() for entity in copy] == [entity.dxftype() for entity in space]
    bulged, wide, masked, double, _, leader, hatched, dimension, note = copy
    assert (bulged.get_points("b")[0], bulged.dxf.extrusion, bulged.rgb) == ((0.5,), (0, 0, -1), (16, 32, 48))
    assert (wide.dxf.default_start_width, masked.dxf.bg_fill, masked.dxf.box_fill_scale) == (2, 3, 1.25)
    assert (len([*double.virtual_entities()]), leader.vertices[-1], hatched.dxf.pattern_name) == (
        2,
        (2, 1, 0),
        "ANSI31",
    )
    assert {key: dimension.override().get(key) for key in override} == override
    assert (dimension.dxf.text, dimension.dxf.oblique_angle) == ("<> + 2", pytest.approx(30))
    assert dimension.get_geometry_block().query("MTEXT")
    assert (note.context.mtext.default_content, note.context.leaders[0].lines[0].vertices) == ("Oven 250 kW", [(7, 8)])


def test_a_multileader_keeps_its_block_and_attributes(tmp_path):
    pad = Pad("R2018")
    definition = pad.document.blocks.new("TAG").add_attdef("LOAD", (1, 0))
    note = pad.space.add_multileader_mtext("Standard")
    note.set_content("")
    note.add_leader_line(mleader.ConnectionSide.left, [Vec2(0, 0)])
    note.build(Vec2(20, 20))

    def give_block(model):
        leader = model.GetCadObject(int(note.multileader.dxf.handle, 16))
        context = leader.ContextData
        context.HasTextContents, context.HasContentsBlock = False, True
        context.BlockContent = model.BlockRecords["TAG"]
        context.BlockContentLocation = SHARP.CSMath.XYZ(20.0, 30.0, 0.0)
        context.BlockContentNormal, context.BlockContentScale = SHARP.CSMath.XYZ.AxisZ, SHARP.CSMath.XYZ(2.0, 2.0, 2.0)
        attribute = SHARP.type("ACadSharp.Entities.MultiLeader+BlockAttribute")()
        attribute.AttributeDefinition, attribute.Text = model.GetCadObject(int(definition.dxf.handle, 16)), "24 kW"
        leader.BlockAttributes.Add(attribute)

    copy = saved_copy(as_dwg(pad.document, tmp_path / "a.dwg", change=give_block))
    (insert,) = [
        part for part in copy.modelspace()[0].virtual_entities() if part.dxftype() == "INSERT" and part.attribs
    ]
    assert (insert.dxf.name, insert.dxf.insert, insert.dxf.xscale) == ("TAG", (20, 30), 2)
    assert insert.get_attrib_text("LOAD") == "24 kW"


def test_a_spline_by_fit_points_gets_the_curve_that_cad_gives_it(tmp_path):
    points = [(0, 0), (10, 4), (12, 15), (30, 9)]
    pad = Pad()
    pad.space.add_spline(points)
    copy = saved_copy(as_dwg(pad.document, tmp_path / "a.dwg", "AC1018")).modelspace()[0]
    for found, expected in zip(
        copy.control_points, ezdxf.math.fit_points_to_cad_cv(points).control_points, strict=True
    ):
        assert math.dist(found, expected) < 1e-6


def test_an_external_reference_and_its_layers_are_no_loss(tmp_path):
    pad = simple()[0]
    pad.document.add_xref_def("walls.dwg", "WALLS")
    pad.space.add_blockref("WALLS", (0, 0))
    pad.document.layers.add("DOORS", color=4).off()
    pad.document.layers.get("DOORS").dxf.unprotected_set("name", "WALLS|DOORS")
    pad.document.linetypes.add("AXIS", [1.5, 1.0, -0.5]).dxf.unprotected_set("name", "WALLS|AXIS")
    copy = saved_copy(as_dwg(pad.document, tmp_path / "a.dwg"))
    assert copy.blocks["WALLS"].block_record.is_xref
    assert copy.layers.get("WALLS|DOORS").dxf.color == -4


@pytest.fixture
def decoded():
    return contents.decode(REGULATED.read_bytes(), "a.dwg")


def hold(held, kind, space=Space.MODEL, owner=None, is_entity=True):
    """Say that the file has an object which the conversion has not."""
    held.objects["FFF"] = Stored("FFF", kind, is_entity, kind.startswith("AEC"), space, owner, False)


def test_a_lost_line_stops_the_design_at_its_place(tmp_path, decoded, monkeypatch):
    line = decoded[0].modelspace().query("LINE").last
    handle, start = line.dxf.handle, line.dxf.start
    line.destroy()
    monkeypatch.setattr(dwg, "decode", lambda *_: decoded)
    result = run(REGULATED, tmp_path)
    (lost,) = [finding for finding in result["findings"] if finding["code"] == "dwg-lost"]
    assert (result["status"], lost["severity"], lost["handle"]) == ("unreadable", "error", handle)
    assert lost["at"] == pytest.approx([start.x, start.y], abs=1e-3)
    assert "DXF" in lost["message"]
    assert "11 of the 12" in str(result["findings"])


def test_a_loss_in_a_block_counts_only_if_the_block_is_used(decoded):
    document, held = decoded
    insert = document.modelspace().query("INSERT").first
    hold(held, "TEXT", Space.OWNER, document.blocks.new("SPARE").block_record_handle)
    assert codes(reckon(document, held, set())) == ["dwg-converted"]
    insert.block().add_blockref("SPARE", (0, 0))
    lost = reckon(document, held, set())[0]
    assert (lost.code, lost.handle, lost.at) == ("dwg-lost", "FFF", tuple(insert.dxf.insert.vec2))


@pytest.mark.parametrize(
    ("kind", "is_entity", "severity", "code"),
    [
        ("WIPEOUT", True, "error", "dwg-lost"),
        ("ACAD_TABLE", True, "error", "dwg-lost"),
        ("AECB_PIPE", True, "error", "dwg-lost-custom"),
        ("SPATIAL_FILTER", False, "error", "dwg-lost"),
        ("DIMSTYLE", False, "error", "dwg-lost"),
        ("3DSOLID", True, "warning", "dwg-skipped"),
        ("LIGHT", True, "warning", "dwg-skipped"),
    ],
)
def test_a_loss_is_judged_by_its_kind(decoded, kind, is_entity, severity, code):
    hold(decoded[1], kind, is_entity=is_entity)
    finding = reckon(*decoded, set())[0]
    assert (finding.severity, finding.code) == (severity, code)
    assert kind in str(finding.values)


def test_what_arrives_changed_is_lost(decoded):
    document, held = decoded
    held.layers[document.layers.get("0").dxf.handle] = LayerState(frozen=True, off=False, plotted=True)
    text = document.modelspace().query("TEXT").first.dxf.handle
    held.objects[text] = replace(held.objects[text], invisible=True)
    document.modelspace().move_to_layout(document.modelspace().query("LINE").first, document.paperspace())
    errors = [finding for finding in reckon(document, held, set()) if finding.severity == "error"]
    assert [finding.values["kinds"] for finding in errors] == ["LAYER × 1, LINE × 1, TEXT × 1"]


def record_with_picture(*commands):
    """The start of an R2000 entity's record: size, type 500, data size, handle, no extended data, picture."""
    body = b"".join(struct.pack("<2L", 8 + len(data), code) + data for code, data in commands)
    picture = struct.pack("<2L", 8 + len(body), len(commands)) + body

    def bits(data):
        return "".join(f"{byte:08b}" for byte in data)

    stream = bits(b"\x10\x00") + "00" + bits(struct.pack("<HL", 500, 0) + b"\x02\x0f\xff") + "10" + "1"
    stream += bits(struct.pack("<L", len(picture)) + picture) + "000"
    return int(stream, 2).to_bytes(len(stream) // 8).hex()


POLYLINE = (6, struct.pack("<L6d", 2, 8, 0, 0, 8, -6, 0))
CLASS_NAME = (10, struct.pack("<12d", 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0) + b"AecbDbPipe\0\0")


@pytest.mark.parametrize(
    ("commands", "code"),
    [
        ([POLYLINE], "dwg-pictured"),
        ([], "dwg-lost-custom"),
        ([POLYLINE, CLASS_NAME], "dwg-lost-custom"),
        ([POLYLINE, (99, b"")], "dwg-lost-custom"),
    ],
)
def test_an_add_on_entity_is_drawn_by_a_whole_picture_or_refused(decoded, commands, code):
    document, held = decoded
    hold(held, "AECB_PIPE")
    held.custom["FFF"] = Custom({"layer": "GAS", "invisible": 0}, record=record_with_picture(*commands))
    assert reckon(document, held, draw_pictures(document, held, "AC1015"))[0].code == code
    drawn = [(list(line.points()), line.dxf.layer) for line in document.modelspace().query("POLYLINE")]
    assert drawn == ([([(8, 0), (8, -6)], "GAS")] if code == "dwg-pictured" else [])


def test_a_table_is_drawn_by_its_block(decoded):
    document, held = decoded
    picture = document.blocks.new_anonymous_block("T")
    picture.add_mtext("Oven")
    hold(held, "ACAD_TABLE")
    held.custom["FFF"] = Custom({"layer": "0", "invisible": 0, "insert": [3, 4, 0]}, picture.block_record_handle)
    assert codes(reckon(document, held, draw_pictures(document, held, "AC1015"))) == ["dwg-converted"]
    assert (document.entitydb["FFF"].dxf.name, document.entitydb["FFF"].dxf.insert) == (picture.name, (3, 4))


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (b"AC1009" + bytes(999), "dwg-version", "R11/R12"),
        (b"AC1040" + bytes(999), "dwg-version", "AC1040"),
        (b"AC1032" + bytes(99), "dwg-truncated", "105 bytes"),
        (b"AC1032" + bytes(999), "dwg-failed", "damaged"),
        (REGULATED.read_bytes()[:2000], "dwg-truncated", "2000 bytes"),
    ],
    ids=["old", "new", "stub", "empty", "cut"],
)
def test_bad_files_are_refused_by_cause(tmp_path, content, code, words):
    (tmp_path / "a.dwg").write_bytes(content)
    (finding,) = run(tmp_path / "a.dwg", tmp_path)["findings"]
    assert finding["code"] == code
    assert "a.dwg" in finding["message"] and words in finding["message"]


def test_a_cut_file_of_2018_is_truncated(tmp_path):
    path = as_dwg(simple()[0].document, tmp_path / "a.dwg")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert refusal(path).code == "dwg-truncated"


def test_one_flipped_bit_in_a_line_is_noticed(tmp_path):
    headers = ezdwg.raw.list_object_headers_with_type(str(REGULATED))
    handle, offset = next(header[:2] for header in headers if "LINE" in header)
    content = bytearray(REGULATED.read_bytes())
    content[offset + 20] ^= 1
    (tmp_path / "a.dwg").write_bytes(content)
    finding = refusal(tmp_path / "a.dwg")
    assert (finding.code, finding.values["handle"]) == ("dwg-checksum", f"{handle:X}")


@pytest.mark.parametrize(
    ("script", "code"), [("import os; os._exit(134)", "dwg-crashed"), ("import time; time.sleep(9)", "dwg-stalled")]
)
def test_a_decoder_that_dies_or_hangs_is_survived(monkeypatch, script, code):
    monkeypatch.setattr(contents, "DECODER", [sys.executable, "-c", script])
    monkeypatch.setattr(contents, "PATIENCE_S", 0.1 if code == "dwg-stalled" else 60)
    assert refusal(REGULATED).code == code


def test_the_limits_apply(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ENTITIES", 5)
    assert refusal(REGULATED).code == "limit-entities"
    monkeypatch.setattr(files, "MAX_FILE_MB", 0.001)
    assert refusal(REGULATED).code == "limit-file"
