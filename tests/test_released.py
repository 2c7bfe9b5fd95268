"""Files that release d939142 wrote, in `cases/released`, still open whole."""

import json
import re
import shutil

import ezdxf
import pytest

import pipeline
from tests.support import CASES, gasiso

RELEASED = CASES / "released"
STORED = json.loads((RELEASED / "result.json").read_text(encoding="utf-8"))


def keys(value, path=""):
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in {f"{path}/{key}", *keys(item, f"{path}/{key}")}}
    return {found for item in value for found in keys(item, path)} if isinstance(value, list) else set()


@pytest.mark.parametrize("name", ["template.dxf", "annotated.dxf"])
def test_a_drawing_with_our_symbols_or_annotations_gives_its_design_again(tmp_path, name):
    shutil.copy(RELEASED / name, tmp_path / "template.dxf")
    shutil.copy(RELEASED / "gasiso.toml", tmp_path)
    result = pipeline.process(tmp_path / "template.dxf", tmp_path)
    assert [{key: run[key] for key in STORED["runs"][0]} for run in result.data["runs"]] == STORED["runs"]
    assert [(k["code"], k["quantity"]) for k in result.data["bom"]] == [
        (k["code"], k["quantity"]) for k in STORED["bom"]
    ]
    assert keys(STORED) <= keys(result.data)
    layers = [
        {e.dxf.layer for e in ezdxf.readfile(folder / "annotated.dxf").modelspace()}
        for folder in (RELEASED, result.folder)
    ]
    assert layers[0] == layers[1]
    headings = [
        (folder / "bom.csv").read_text(encoding="utf-8-sig").splitlines()[0] for folder in (RELEASED, result.folder)
    ]
    assert headings[0] == headings[1]


def test_every_key_of_the_project_file_is_still_known(tmp_path):
    from pipeline.app.project import load_settings

    text = (RELEASED / "gasiso.toml").read_text(encoding="utf-8")
    (tmp_path / "gasiso.toml").write_text(re.sub(r'(?m)^# (?=\[|[\w"][^=\n]{0,24} = )', "", text), encoding="utf-8")
    assert load_settings(tmp_path / "gasiso.toml", {}).material == "steel"


def test_a_stored_result_and_a_stored_scenario_open(tmp_path):
    assert gasiso("diff", RELEASED / "result.json", RELEASED / "template.dxf").returncode == 0
    assert gasiso("simulate", RELEASED / "scenario.toml", "-o", tmp_path).returncode == 0
