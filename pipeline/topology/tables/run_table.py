"""Reads a network from a run table. A load, a regulator and a name sit at a row's `to` node; a supply at its `from`."""

import re
from dataclasses import dataclass, field

from pipeline.model.findings import Finding, Source, error, warning
from pipeline.model.network import Component, Consumer, DrawnSize, Leg, Load, Network, Node, Regulator, Run, Supply
from pipeline.model.quantities import find_sizes, fold
from pipeline.model.tables import Row, Table
from pipeline.model.units import KW_PER_BTU_H, KW_PER_KCAL_H
from pipeline.topology.text.words import data, says

_POWERS = {"power_kw": 1.0, "power_kcal_h": KW_PER_KCAL_H, "power_btu_h": KW_PER_BTU_H}
_FLOWS = {"flow_m3h": None, "flow_nm3h": 0.0, "flow_sm3h": 15.0}
_NUMERIC = (
    "length_m",
    "rise_m",
    "extra_length_m",
    *_POWERS,
    *_FLOWS,
    "mass_kg_h",
    "regulator_mbar",
    "inner_diameter_mm",
)
_YES, _NO = (
    ("1", "x", "yes", "y", "true", "sim", "si", "s", "verdadeiro", "verdadero"),
    ("", "0", "no", "n", "false", "nao", "falso"),
)
# A heading that speaks of one of these in a unit that we do not know must not pass as a mere unknown column.
_WEIGHTY = re.compile(r"(power|potencia|load|flow|caudal|vazao|regula\w+|rise|desnivel|elev\w+)\b")


def _words(heading: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", fold(heading)))


def _column_of(heading: str) -> str | None:
    return next(
        (name for name, pattern in data("columns")["workbook"].items() if re.fullmatch(pattern, _words(heading))), None
    )


@dataclass
class _Builder:
    table: Table
    runs: list[Run] = field(default_factory=list)
    consumers: list[Consumer] = field(default_factory=list)
    regulators: dict[str, Regulator] = field(default_factory=dict)
    components: list[Component] = field(default_factory=list)
    supplies: dict[str, float] = field(default_factory=dict)

    def _flag(self, row: Row, name: str) -> bool:
        word = fold(self.table.text(row, name))
        if word not in _YES + _NO:
            self.table.complain("cell-flag", row, name)
        return word in _YES

    def _size(self, row: Row, source: Source) -> DrawnSize | None:
        text = fold(self.table.text(row, "dn"))
        if not text:
            return None
        for prefix in ("", "dn"):
            found = find_sizes(prefix + text)
            if len(found) == 1 and found[0][1] == (0, len(prefix + text)):
                return DrawnSize(found[0][0].value, found[0][0].notation, source)
        self.table.complain("cell-number", row, "dn")
        return None

    def _load(self, row: Row) -> Load:
        powers = [value * factor for name, factor in _POWERS.items() if (value := self.table.number(row, name))]
        flows = [(value, reference) for name, reference in _FLOWS.items() if (value := self.table.number(row, name))]
        flow, reference_c = flows[0] if flows else (None, None)
        return Load(powers[0] if powers else None, flow, reference_c, self.table.number(row, "mass_kg_h") or None)

    def add(self, row: Row) -> None:
        table, source = self.table, Source(text=f"{self.table.file}:{row.number}")
        start, end = (re.sub(r"^(\d+)\.0$", r"\1", table.text(row, name)) for name in ("from", "to"))
        if not end and says("total", fold(" ".join(map(str, row.cells)))):
            return
        for name in ("from", "to", "length_m"):
            if table.cell(row, name) == "":
                table.complain("cell-empty", row, name)
        length_m, rise_m = table.number(row, "length_m", 1e-6) or 0.0, table.number(row, "rise_m", -1e6) or 0.0
        if abs(rise_m) > length_m > 0:
            table.complain("rise-too-large", row, "rise_m")
        if start and start == end:
            table.complain("cell-range", row, "to")
        bore, extra = table.number(row, "inner_diameter_mm", 1.0), table.number(row, "extra_length_m")
        legs = (Leg(length_m, rise_m, sources=(source,)),)
        self.runs.append(Run(start, end, legs, self._size(row, source), bore, extra, self._flag(row, "buried"), source))
        load, name, outlet = self._load(row), table.text(row, "name"), table.number(row, "regulator_mbar", 1e-3)
        if load != Load() or (name and not outlet):
            self.consumers.append(Consumer(name or end, end, load, source, self._flag(row, "continuous")))
        if outlet and end not in self.regulators:
            self.regulators[end] = Regulator(end, outlet, source)
            self.components.append(Component("regulator", len(self.runs) - 1, source=source, fraction=1.0))
        if pressure := table.number(row, "supply_mbar", 1e-3):
            self.supplies[start] = pressure


def read_run_table(file: str, readings: list[list[Row]]) -> tuple[Network, list[Finding]]:
    table = Table(file, readings, _column_of, ("from", "to", "length_m"))
    table.settle_decimal_mark(_NUMERIC)
    unknown = [
        name for f in table.findings if f.code == "column-unknown" for name in str(f.values["names"]).split(", ")
    ]
    findings = [error("column-unit", file=file, name=name) for name in unknown if _WEIGHTY.match(_words(name))]
    builder = _Builder(table)
    for row in table.rows:
        builder.add(row)
    runs = builder.runs
    starts, ends = {run.start for run in runs}, {run.end for run in runs}
    roots = list(builder.supplies) or [name for name in dict.fromkeys(run.start for run in runs) if name not in ends]
    if len(roots) > 1 and not builder.supplies:  # a mistyped node looks just like a second supply
        findings.append(error("supplies-several", file=file, names=", ".join(roots)))
    supplies = [
        Supply(name, builder.supplies.get(name), source=Source(text=file))
        for name in roots or [r.start for r in runs[:1]]
    ]
    loaded = {consumer.node for consumer in builder.consumers}
    # A name without a load on a node that the pipe goes on from only labels the row.
    consumers = [c for c in builder.consumers if c.load != Load() or c.node not in starts]
    arriving: dict[str, int] = {}
    pairs = set()
    for run in runs:
        arriving[run.end] = arriving.get(run.end, 0) + 1
        if (run.start, run.end) in pairs:
            findings.append(warning("run-twice", run.source, run=run.name))
        pairs.add((run.start, run.end))
    for run in runs:
        if run.end and run.end not in starts and run.end not in loaded and arriving[run.end] == 1:
            consumers.append(Consumer(run.end, run.end, Load(), run.source))
    if not consumers:
        findings.append(error("no-consumers"))
    nodes = tuple(Node(name, labelled=True) for name in dict.fromkeys(n for run in runs for n in (run.start, run.end)))
    network = Network(
        nodes, (*runs,), (*supplies,), (*consumers,), (*builder.regulators.values(),), (*builder.components,)
    )
    return network, table.findings + findings
