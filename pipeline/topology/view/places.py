"""What is at each vertex of a fragment: its name, its storey, and an appliance, a supply, a regulator or a port."""

from collections.abc import Mapping
from dataclasses import replace

from pipeline.model.findings import Finding, Source, error, has_errors
from pipeline.model.network import DrawnSize, Load, WorkingPressure
from pipeline.model.quantities import find_sizes
from pipeline.topology.text.equipment import working_pressure
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.loads import caption_load
from pipeline.topology.text.references import Reference, find_marks
from pipeline.topology.text.words import STATION, name_key, says
from pipeline.topology.view.fragment import Appliance, Feed, Place, Port
from pipeline.topology.view.measures.walking import Heights
from pipeline.topology.view.pipe.parts import Part
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.scene import Scene


def _riser_size(terminal: Terminal) -> DrawnSize | None:
    lines = (label for caption in terminal.captions for label in caption.lines)
    return next((replace(size, source=k.source) for k in lines for size, _ in find_sizes(k.says.folded)), None)


class PlaceReader:
    def __init__(self, part: Part, scene: Scene, heights: Heights, levels_m: Mapping[int, float]) -> None:
        self.part, self.scene, self.heights, self.levels_m = part, scene, heights, levels_m
        self.findings: list[Finding] = []

    def _source(self, terminal: Terminal) -> Source:
        where = self.part.graph.vertex_source(terminal.vertex)
        told = terminal.captions[0].source if terminal.captions else where
        return Source(told.handle, where.at, told.text or (terminal.tag.text.text if terminal.tag else ""))

    def _working(self, terminal: Terminal) -> WorkingPressure:
        try:
            return working_pressure([k.says for caption in terminal.captions for k in caption.labels], self.scene.mark)
        except ValueError:
            source = self._source(terminal)
            self.findings.append(error("appliance-pressure", source, text=source.text))
            return WorkingPressure()

    def _appliance(self, terminal: Terminal) -> Appliance:
        source, load, caption, symbol = self._source(terminal), Load(), terminal.figures, terminal.symbol
        if caption and caption.loads:
            shared = bool(caption.labels[0].text.more_pointers)
            load, findings = caption_load([label.says for label in caption.labels], self.scene.mark, source, shared)
            is_in_doubt = terminal.is_answered and has_errors(findings)
            load, self.findings = (Load(), self.findings) if is_in_doubt else (load, self.findings + findings)
        by_legend = symbol.legend_words if symbol and self.scene.context.names.lists_name(symbol.legend_words) else ""
        name = (
            terminal.name
            or by_legend
            or (symbol.letter if symbol else "")
            or (terminal.tag.text.text if terminal.tag else "")
        )
        return Appliance(name, load, terminal.tags, source, None, self._working(terminal), terminal.is_answered)

    def _pressure_mbar(self, terminal: Terminal) -> float | None:
        """The lowest figure of the caption: the others are on the inlet side."""
        try:
            stated = terminal.figures.pressures if terminal.figures else []
            return min((pressure.value(self.scene.mark) for pressure in stated), default=None)
        except ValueError:
            self.findings.append(error("number-doubt", self._source(terminal), text=self._source(terminal).text))
            return 0.0

    def _feed(self, terminal: Terminal) -> Feed:
        is_station = any(says("station", caption.folded) for caption in terminal.captions)
        is_station = is_station or (terminal.symbol is not None and terminal.symbol.variant == STATION)
        mbar, level_m = self._pressure_mbar(terminal), self.levels_m.get(terminal.vertex)
        return Feed(terminal.name, mbar, is_station, terminal.tags, self._source(terminal), level_m)

    def _port(self, terminal: Terminal) -> Port:
        reference = terminal.reference
        if reference is None:
            rise = next((label.says.rise for caption in terminal.captions for label in caption.lines), 0)
            marks = (
                frozenset()
                if rise
                else find_marks([terminal.name]) | frozenset(filter(None, [name_key(terminal.name)]))
            )
            reference = Reference(marks=marks, is_riser=bool(rise), rise=rise)
        if terminal.tag:
            reference = replace(reference, marks=reference.marks | {name_key(terminal.tag.text.text)})
        vertex, heights = terminal.vertex, self.heights
        return Port(
            reference,
            self._source(terminal),
            heights.port_rises_m.get(vertex),
            heights.port_heights.get(vertex),
            _riser_size(terminal),
            self._pressure_mbar(terminal),
        )

    def described(self, place: Place, terminal: Terminal) -> Place:
        is_drawn = terminal.symbol is not None and terminal.symbol.kind is Kind.REGULATOR
        is_named = (
            terminal.figures is not None and terminal.figures.names_regulator and len(terminal.figures.pressures) > 1
        )
        if (is_drawn or (is_named and terminal.role is Role.PORT)) and terminal.role is not Role.REGULATOR:
            place = replace(place, end_regulator=self._feed(terminal))
        match terminal.role:
            case Role.CONSUMER:
                return replace(place, appliance=self._appliance(terminal))
            case Role.SUPPLY:
                return replace(
                    place, supply=self._feed(terminal), port=self._port(terminal) if terminal.reference else None
                )
            case Role.REGULATOR:
                return replace(place, regulator=self._feed(terminal))
            case Role.PORT:
                return replace(place, port=self._port(terminal))
        return replace(place, is_capped=terminal.role is Role.CAP)
