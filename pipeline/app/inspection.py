"""`gasiso inspect`: what was understood, and from which entity, without sizing or writing."""

import json
from dataclasses import asdict
from pathlib import Path

from pipeline.app.console import echo, print_findings, print_table
from pipeline.app.inputs import Drawings, Opened
from pipeline.app.jobs import Options, begin, refusals, settle
from pipeline.app.project import find_project
from pipeline.app.stages import read_network
from pipeline.documents.language import Language
from pipeline.documents.result import findings_json
from pipeline.documents.tables import Cell, Table, columns
from pipeline.model.design import Design
from pipeline.model.findings import Source, has_errors
from pipeline.model.network import Load, Network


def _cite(*sources: Source) -> str:
    return ", ".join(" ".join(filter(None, (s.text and f'"{s.text}"', s.handle and f"#{s.handle}"))) for s in sources)


def _load(load: Load, say: Language) -> str:
    figures = ((load.power_kw, "kW"), (load.flow_m3h, "m³/h"), (load.mass_kg_h, "kg/h"))
    return ", ".join(f"{say.number(value, 2)} {unit}" for value, unit in figures if value) or "?"


def _print_network(network: Network, say: Language) -> None:
    legs: list[list[Cell]] = [
        [
            "" if number else run.name, leg.length_m or None, leg.rise_m,
            _cite(run.drawn_size.source) if run.drawn_size and not number else "",
            f"{say('web.scaled') if leg.scaled else ''} {_cite(*leg.sources)}".strip(),
        ]
        for run in network.runs
        for number, leg in enumerate(run.legs)
    ]  # fmt: skip
    print_table(Table(columns(say, "run", "length:2", "rise:2", "size", "read-from"), legs), say)
    rows: list[list[Cell]] = [
        [
            say("column.supply"),
            s.node,
            s.name,
            say.pressure(s.pressure_mbar) if s.pressure_mbar else "?",
            _cite(s.source),
        ]
        for s in network.supplies
    ]
    rows += [
        [say("category.regulator"), r.node, "", say.pressure(r.outlet_mbar), _cite(r.source)]
        for r in network.regulators
    ]
    rows += [[say("column.consumer"), c.node, c.name, _load(c.load, say), _cite(c.source)] for c in network.consumers]
    rows += [
        [
            say(f"category.{c.kind}"),
            network.runs[c.run].name,
            say(f"valve.{c.variant}") if c.kind == "valve" and c.variant else "",
            "",
            _cite(c.source),
        ]
        for c in network.components
        if c.kind != "regulator"
    ]
    print_table(Table(columns(say, "category", "place", "description", "value", "read-from"), rows), say)


def _print_reading(design: Design, opened: Opened, path: Path, say: Language) -> None:
    if design.network:
        layouts, layers = (
            ", ".join(sheet.layout for sheet in design.sheets.values()),
            opened.reading.layers if opened.reading else [],
        )
        place = f"; {layouts}; {say('console.layers')}: {', '.join(layers)}" if layouts else ""
        echo(f"{path.name}: {say(f'view.{design.network.view}')}{place}")
    if design.regions:
        rows: list[list[Cell]] = [
            [say(f"region.{r.kind}"), r.title, say("region.used" if r.used else "region.unused")]
            for r in design.regions
        ]
        print_table(Table(columns(say, "region", "title", "use"), rows), say)
    if design.network:
        _print_network(design.network, say)
        echo("".join(f"\n- {text}" for text in dict.fromkeys(map(say.say, design.assumptions))))


def inspect(
    path: Path, plan: Path | None, sheets: tuple[Path, ...], project: Path | None, options: Options, as_json: bool
) -> int:
    design, opened = begin(path.stem, options), Opened()
    with refusals(design):
        settings = settle(design, Drawings(path, plan, sheets).paths, find_project(path, project), options)
        read_network(design, Drawings(path, plan, sheets), settings, opened)
    say, network = Language(design.language, design.rules), design.network
    findings = findings_json(design, say)
    if as_json:
        read = {key: value for key, value in asdict(network).items() if key != "assumptions"} if network else None
        for run in read["runs"] if read else ():
            run["plan_at"] = run["on_plan"] and run["on_plan"]["at"]
        listed = {"views": list(map(asdict, design.regions)), "assumptions": list(map(say.say, design.assumptions))}
        echo(json.dumps({"network": read, **listed, "findings": findings}, indent=1))
    else:
        _print_reading(design, opened, path, say)
        print_findings(findings, say, None)
    return 2 if has_errors(design.findings) else 0
