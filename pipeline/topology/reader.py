"""Reads the gas network of a drawing."""

from dataclasses import dataclass, field

from pipeline.drawing.primitives import Sheet
from pipeline.model.findings import Finding, error, warning
from pipeline.model.network import Network, Notes
from pipeline.model.settings import ReadingHints
from pipeline.topology.assembly import assemble
from pipeline.topology.companion import combine
from pipeline.topology.labels import Label, text_height
from pipeline.topology.leftovers import check_leftovers
from pipeline.topology.parts import find_parts
from pipeline.topology.scene import prepare, sheet_labels
from pipeline.topology.selection import find_pipe
from pipeline.topology.unseen import check_unseen
from pipeline.topology.words import says


@dataclass
class Reading:
    """`network` is what was understood. It may be sized only if no finding is an error."""

    network: Network | None
    findings: list[Finding]
    notes: Notes = Notes()
    sheet: Sheet | None = None
    text_height: float | None = None
    layers: list[str] = field(default_factory=list)


def _evidence(labels: list[Label]) -> int:
    """How much a sheet says about gas."""
    loads = sum(bool(label.says.loads or label.says.pressures) for label in labels)
    return 10 * loads + sum(says("appliance", label.says.folded) for label in labels if not label.says.measures)


def _read_sheet(sheet: Sheet, labels: list[Label], others: list[Label], hints: ReadingHints) -> Reading:
    scene = prepare(sheet, labels, others, hints)
    reading = Reading(None, scene.findings, scene.notes, sheet, scene.h)
    pipe = find_pipe(scene)
    reading.findings += check_unseen(sheet, pipe.layers if pipe else [])
    if pipe is None:
        first = next((caption.source for caption in scene.captions if caption.loads or caption.pressures), None)
        reading.findings.append(
            error("no-pipes-on-layers" if hints.pipe_layers else "no-pipes", first, layers=", ".join(hints.pipe_layers))
        )
        return reading
    parts, findings = find_parts(pipe, scene)
    parts.sort(key=lambda part: part.view == "plan")
    views = [assemble(part, scene) for part in parts]
    network = views[0][0]
    reading.findings += findings + views[0][1]
    if len(views) > 1:
        network, compared = combine(network, *views[1])
        reading.findings += compared
    reading.findings += check_leftovers(scene, [view for view, _ in views])
    reading.network, reading.layers = network, pipe.layers
    return reading


def read_drawing(sheets: list[Sheet], hints: ReadingHints) -> Reading:
    """From the sheet that says most about gas: model space, or a layout if the pipe is drawn there."""
    labels = [sheet_labels(sheet, hints) for sheet in sheets]
    candidates = list(range(len(sheets)))
    if hints.layout:
        candidates = [index for index in candidates if sheets[index].name.lower() == hints.layout.lower()]
        if not candidates:
            names = ", ".join(sheet.name for sheet in sheets)
            return Reading(None, [error("no-layout", layout=hints.layout, names=names)], sheet=sheets[0])
    scores = {index: _evidence(labels[index]) for index in candidates if sheets[index].strokes}
    readings = []
    for index in sorted((index for index in scores if scores[index]), key=lambda index: -scores[index]):
        others = [label for other, found in enumerate(labels) if other != index for label in found]
        readings.append(_read_sheet(sheets[index], labels[index], others, hints))
    if not readings:
        height = text_height(labels[0]) if labels[0] else None
        return Reading(None, [error("no-gas" if scores else "no-lines")], sheet=sheets[0], text_height=height)
    best = min(
        readings, key=lambda r: (not (r.network and r.network.supplies), not r.network or r.network.view == "plan")
    )
    for other in readings:
        if other is not best and other.network and other.network.supplies and other.network.consumers and other.sheet:
            best.findings.append(warning("layout-ignored", layout=other.sheet.name))
    return best
