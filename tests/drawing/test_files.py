import ezdxf
import pytest

import pipeline
from pipeline.drawing import files
from pipeline.drawing.text import decode, mtext_lines
from tests.support import DRAWINGS, Pad, codes, simple


def run(path, **options):
    return pipeline.process(path, path.parent / "out", **options).data


@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2013", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_versions_and_binary(tmp_path, version, form):
    simple(name="Fogão nº 1", version=version)[0].document.saveas(tmp_path / "a.dxf", fmt=form)
    result = run(tmp_path / "a.dxf")
    assert (result["consumers"][0]["name"], result["runs"][0]["length_m"]) == ("Fogão nº 1", 13)
    assert not ezdxf.readfile(tmp_path / "out/a/annotated.dxf").audit().has_errors


def test_recoverable_damage_is_read_with_a_warning(tmp_path):
    text = (DRAWINGS / "factory-iso.dxf").read_text(encoding="utf-8")
    (tmp_path / "a.dxf").write_text(text.replace("  0\nENDSEC\n", "", 1), encoding="utf-8")
    result = run(tmp_path / "a.dxf")
    assert sum(entry["length_m"] for entry in result["runs"]) == 283
    assert "repaired" in codes(result["findings"], "warning")


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (None, "file-missing"),
        (b"", "not-dxf"),
        (b"%PDF-1.4", "not-dxf"),
        (0.6, "truncated"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, content, code):
    if isinstance(content, float):
        whole = (DRAWINGS / "factory-iso.dxf").read_bytes()
        content = whole[: int(len(whole) * content)]
    if content is not None:
        (tmp_path / "a.dxf").write_bytes(content)
    result = run(tmp_path / "a.dxf")
    assert (result["status"], codes(result["findings"])) == ("unreadable", [code])
    assert "a.dxf" in result["findings"][0]["message"]


@pytest.mark.parametrize(("depth", "copies", "code"), [(12, 10, "limit-entities"), (40, 1, "limit-nesting")])
def test_block_bombs_are_refused_unexpanded(tmp_path, depth, copies, code):
    pad = Pad()
    pad.document.blocks.new("B0").add_line((0, 0), (1, 1))
    for level in range(1, depth):
        block = pad.document.blocks.new(f"B{level}")
        for _ in range(copies):
            block.add_blockref(f"B{level - 1}", (0, 0))
    pad.space.add_blockref(f"B{depth - 1}", (0, 0))
    assert codes(run(pad.save(tmp_path / "a.dxf"))["findings"]) == [code]


def test_the_file_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_MB", 0.001)
    assert codes(run(simple()[0].save(tmp_path / "a.dxf"))["findings"]) == ["limit-file"]


def test_text_codes():
    assert decode(r"%%c2 Fog\U+00E3o") == "Ø2 Fogão"
    assert mtext_lines(r'{\fArial|b0;1{\H0.7x;\S1#4;}"\P3 m\S3^ ;/h}') == ['1 1/4"', "3 m³/h"]
    assert mtext_lines(r"4{\H0.7x;\S25^;}\P1,12⁵") == ["4.25", "1,125"]
