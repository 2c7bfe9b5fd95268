"""What can be said of a question, a run, or a spot on the drawing. The page only lays these out and sends one back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pipeline.app.answers import VIEWS, Entry
from pipeline.app.workbench import likely
from pipeline.app.workbench.session import Session
from pipeline.documents.language import Language
from pipeline.drawing.primitives import Stroke, Text
from pipeline.model.answers import About, as_load, as_mbar, as_metres, as_size, off_leg
from pipeline.model.asks import ASKS, CONFIRMABLE, Asks
from pipeline.model.findings import Finding, Point, Source
from pipeline.model.network import Leg, Network, Node, Run
from pipeline.topology.geometry import between, nearest_on
from pipeline.topology.text.kinds import SYMBOL_KINDS

_AROUND_H = 12
"""Texts this near are offered as answers."""
_MOST_LEGS = 12
_NOWHERE = Network((), (), (), ())


@dataclass(frozen=True)
class Control:
    """A button, after the fields that it needs filled. With `pick`, a click on the drawing then gives that key."""

    label: str
    set: Entry = field(default_factory=dict)
    fields: Sequence[dict[str, Any]] = ()
    pick: str = ""
    action: str = "answer"
    for_office: bool = False


@dataclass(frozen=True)
class Offer:
    title: str
    place: Entry
    controls: Sequence[Control]
    read: str = ""
    """What was read there."""
    sources: Sequence[Sequence[Point]] = ()
    """The outlines of the texts that it was read from."""
    line: Sequence[Point] = ()
    is_minor: bool = False


class Offers:
    def __init__(self, session: Session, say: Language, sheet: int) -> None:
        self.session, self.say, self.sheet, self.design = session, say, sheet, session.design
        self.network = self.design.network or _NOWHERE
        sheets, reading = session.opened.sheets, session.opened.reading
        self.index = sheets[sheet] if 0 <= sheet < len(sheets) else None
        self.h = next((k.text_height or 0.0 for k in (reading.sheets if reading else ()) if k.number == sheet), 0.0)

    def _place(self, at: Point | None, **named: str) -> Entry:
        if at is None or self.index is None:
            return dict(named)
        file = {"file": self.session.folder.drawings.paths[self.index.file].name} if self.index.file else {}
        return {"at": list(map(float, at)), **file, "layout": self.index.sheet.name}

    def _field(self, key: str, unit: str = "", is_needed: bool = True) -> dict[str, Any]:
        return {"key": key, "label": self.say(f"field.{key}"), "unit": unit, "needed": is_needed}

    def _typed(self, key: About, unit: str, suggested: Sequence[str] = (), **also: str) -> list[Control]:
        buttons = [Control(text, {key.value: text, **also}) for text in dict.fromkeys(suggested)]
        return [Control(self.say("bench.apply"), dict(also), [self._field(key.value, unit)]), *buttons]

    def _texts_near(self, at: Point | None) -> list[Text]:
        """Those that nothing was read from."""
        used = {source.handle for run in self.network.runs for leg in run.legs for source in leg.sources}
        used |= {consumer.source.handle for consumer in self.network.consumers}
        texts = self.index.texts_at(at, _AROUND_H * self.h) if self.index and at else []
        return [text for text in texts if text.handle not in used]

    def _outlines(self, sources: Sequence[Source]) -> list[list[Point]]:
        texts, handles = self.index.sheet.texts if self.index else (), {source.handle for source in sources}
        return [text.corners(0.3 * text.height) for text in texts if text.handle in handles]

    def _joins(self, at: Point | None) -> list[Control]:
        nearest = at and likely.nearest_other_pipe(self.network, at, self.sheet)
        return [
            *([Control(self.say("bench.join-nearest"), {"join": list(nearest)})] if nearest else []),
            *([Control(self.say("bench.join"), pick="join")] if at else []),
        ]

    def _loads(self, at: Point | None) -> list[Control]:
        say, written = self.say, likely.figures_in(self._texts_near(at), "power", "flow", "mass")
        usual = [
            (f"{name} ({load})", {"load": load, "name": name}) for name, load in likely.usual_appliances(say).items()
        ]
        return [
            Control(say("bench.apply"), {}, [self._field("load", "kW"), self._field("name", is_needed=False)]),
            *(Control(load, {"load": load}) for load in dict.fromkeys([*written, *likely.loads_of(self.network)])),
            Control("", {}, [{"label": say("bench.usual"), "sets": usual}]),
        ]

    def _pressures(self, at: Point | None, **also: str) -> list[Control]:
        written = likely.figures_in(
            [*self._texts_near(at), *(self.index.sheet.texts if self.index else ())], "pressure"
        )
        return self._typed(About.PRESSURE, "mbar", [*written, *likely.usual_pressures(self.design.rules)], **also)

    def of_end(self, at: Point | None, name: str = "", first: Asks | None = None) -> list[Offer]:
        """Of a node, or of the end of a line that is not in the network yet."""
        say, network, place = self.say, self.network, self._place(at, node=name)
        consumer = next((k for k in network.consumers if k.node == name), None)
        supply = next((k for k in network.supplies if k.node == name), None)
        regulator = next((k for k in network.regulators if k.node == name), None)
        is_an_end = sum(name in (run.start, run.end) for run in network.runs) < 2
        if feed := supply or regulator:
            read = as_mbar(supply.pressure_mbar if supply else regulator.outlet_mbar if regulator else None)
            title = say("column.supply" if supply else "category.regulator")
            offers = [Offer(f"{title} {name}", place, self._pressures(at), read, self._outlines([feed.source]))]
        elif consumer or is_an_end or at is None:
            title, sources = consumer.name if consumer else "", [consumer.source] if consumer else []
            read = as_load(consumer.load) if consumer else ""
            offers = [Offer(f"{say('column.consumer')} {title}", place, self._loads(at), read, self._outlines(sources))]
        else:
            offers = []
        if at is None:
            stage = Offer(say("bench.regulator-here"), place, self._typed(About.REGULATOR, "mbar"), is_minor=True)
            cap = [Offer(say("bench.this-end"), place, [Control(say("bench.cap"), {"end": "cap"})])] * is_an_end
            return offers + ([] if feed else [*cap, stage])
        if not is_an_end:
            return offers
        ends = [Control(say("bench.cap"), {"end": "cap"}), Control(say("bench.nothing"), {"end": "ignore"})]
        others = [Offer(say("bench.this-end"), place, [*self._joins(at), *ends])]
        as_supply = [
            Offer(say("bench.supply"), place, self._pressures(at, end="supply"), is_minor=bool(network.supplies))
        ]
        if not network.supplies:
            return as_supply + offers + others
        return (others + offers if first is Asks.JOIN else offers + others) + ([] if supply else as_supply)

    def _rises(self, leg: Leg | None) -> list[Control]:
        is_slanted = leg is not None and leg.length_m and (not leg.direction or 0.1 < abs(leg.direction[2]) < 0.9)
        controls = self._typed(About.RISE, "m")
        if leg and is_slanted and leg.start and leg.end:
            climb_m = math.copysign(leg.length_m / math.sqrt(2), leg.end[1] - leg.start[1])
            controls += [
                Control(self.say("bench.level"), {"rise": "0 m"}),
                Control("45°", {"rise": f"{climb_m:+.4f} m"}),
            ]
        return controls

    def of_leg(self, run: Run, leg: Leg, clicked: Point | None = None, first: Asks | None = None) -> list[Offer]:
        say, at = self.say, between(leg.start, leg.end) if leg.start and leg.end else None
        place, line = self._place(at, run=run.name), [end for end in (leg.start, leg.end) if end]
        sources, read = self._outlines(leg.sources), as_metres(leg.length_m)
        read = f"{read} ({say('web.scaled')})" if leg.scaled else read
        written = [] if leg.length_m else likely.lengths_in(self._texts_near(at))
        length = Offer(
            f"{say('column.run')} {run.name}", place, self._typed(About.LENGTH, "m", written), read, sources, line
        )
        is_upright = at is not None and leg.start == leg.end
        rise = Offer(
            say("bench.rise"), place, self._rises(leg), as_metres(leg.rise_m), sources, line,
            is_minor=not is_upright and first is not Asks.RISE,
        )  # fmt: skip
        offers = [rise] if is_upright or (first is Asks.RISE and leg.length_m) else [length, rise]
        if clicked is None or is_upright or not leg.start or not leg.end:
            return offers
        here = self._place(nearest_on(clicked, leg.start, leg.end))
        floors = Control(say("bench.apply"), {}, [self._field("repeat"), self._field("storey_height", "m")])
        joints = [Control(say("bench.part"), {"part": True}), Control(say("bench.join"), pick="join")]
        return offers + [
            Offer(say("bench.joints"), here, joints, is_minor=True),
            Offer(say("bench.regulator-here"), here, self._typed(About.REGULATOR, "mbar"), is_minor=True),
            Offer(say("bench.repeat"), place, [floors], is_minor=True),
        ]

    def of_size(self, run: Run) -> Offer:
        say, sizing, size = self.say, self.design.sizing, run.drawn_size
        controls = self._typed(About.SIZE, "") + [Control(say("bench.auto"), {"size": "auto"})] * bool(size)
        chosen = (
            [sizing.sizes[n].label for n, k in enumerate(sizing.network.runs) if k.name == run.name] if sizing else []
        )
        title = " ".join((say("field.size"), run.name, *(f"· {label}" for label in chosen[:1])))
        sources = self._outlines([size.source] if size else [])
        return Offer(title, self._place(run.source.at, run=run.name), controls, as_size(size), sources)

    def of_run(self, run: Run) -> list[Offer]:
        legs = [offer for leg in run.legs[:_MOST_LEGS] for offer in self.of_leg(run, leg)]
        node = next(node for node in self.network.nodes if node.name == run.end)
        return [self.of_size(run), *legs, *self.of_end(node.at, node.name)]

    def of_view(self, at: Point, first: Asks | None = None) -> list[Offer]:
        say, place = self.say, self._place(at)
        kinds = [Control(say(f"stated.view-{view}"), {"view": view}) for view in VIEWS]
        scales = [
            Control(say("bench.distance"), {}, [self._field("distance", "m")], pick="at to"),
            *self._typed(About.SCALE, "", ("1:50", "1:100")),
            Control(say("stated.scale-none"), {"scale": "none"}),
            *(Control(say("stated.label_unit", text=unit), {"label_unit": unit}) for unit in ("m", "cm", "mm")),
        ]
        return [
            Offer(say("bench.view"), place, kinds, is_minor=first is not Asks.VIEW),
            Offer(say("field.scale"), place, scales, is_minor=first is not Asks.SCALE),
        ]

    def _of_text(self, words: str, at: Point, outline: Sequence[Point] = ()) -> Offer:
        leave = Control(self.say("bench.leave-out"), {"ignore_text": words})
        return Offer(self.say("bench.text"), self._place(at), [leave], words, [outline] if outline else [])

    def _of_stroke(self, stroke: Stroke, at: Point) -> list[Offer]:
        assert self.index is not None
        say, layer, reading = self.say, stroke.style.layer, self.session.opened.reading
        on_layer = Control(say("bench.pipe-layer"), {"pipe_layer": layer}, for_office=True)
        is_told = any(answer.text == layer for answer in self.session.opened.answers)
        is_known = is_told or bool(reading and reading.layers)
        offers = [
            Offer(say("bench.layer", name=layer), self._place(at), [on_layer], line=stroke.points, is_minor=is_known)
        ]
        if stroke.block is not None:
            name = self.index.sheet.placements[stroke.block].name
            kinds = [(say(f"block.{kind}"), {"is": kind}) for kind in SYMBOL_KINDS]
            control = Control("", {"block": name}, [{"label": say("bench.block-is"), "sets": kinds}], for_office=True)
            offers.append(Offer(say("bench.block", name=name), self._place(at), [control]))
        return offers

    def _node_near(self, at: Point, within: float) -> Node | None:
        distances = {n: math.dist(n.at, at) for n in self.network.nodes if n.at and n.sheet == self.sheet}
        node = min(distances, key=distances.__getitem__, default=None)
        return node if node and distances[node] <= within else None

    def _legs_near(self, at: Point, within: float) -> list[tuple[Run, Leg]]:
        """The nearest, and the verticals of a plan that stand there."""
        runs = [run for run in self.network.runs if run.source.sheet == self.sheet and run.like is None]
        near = sorted(
            ((run, leg) for run in runs for leg in run.legs if off_leg(at, leg) <= within),
            key=lambda pair: off_leg(at, pair[1]),
        )
        upright = [(run, leg) for run, leg in near if leg.start == leg.end]
        return upright[:2] + [pair for pair in near if pair not in upright][:1]

    def _strokes_near(self, at: Point, within: float) -> list[Stroke]:
        """Those of the pipe's layers first."""
        opened, strokes = self.session.opened, self.index.strokes_at(at, within) if self.index else []
        layers = [*(opened.reading.layers if opened.reading else ()), *(answer.text for answer in opened.answers)]
        return sorted(strokes, key=lambda stroke: stroke.style.layer not in layers)

    def _loose_end(self, at: Point, within: float) -> Point | None:
        """Of an open line that no other on its layer goes on from."""
        strokes = self._strokes_near(at, within)
        lines = [k for k in strokes if k.style.layer == strokes[0].style.layer and k.points[0] != k.points[-1]]
        ends = [end for line in lines for end in (line.points[0], line.points[-1]) if math.dist(end, at) <= within]
        return min(ends, key=lambda end: (ends.count(end), math.dist(end, at)), default=None)

    def snap(self, at: Point, within: float) -> Point:
        """To a node, else to a corner of a line, else to the line."""
        if (node := self._node_near(at, within)) and node.at:
            return node.at
        if end := self._loose_end(at, within):
            return end
        points = next((stroke.points for stroke in self._strokes_near(at, within)), [at])
        corner = min(points, key=lambda point: math.dist(point, at))
        on_line = (nearest_on(at, start, end) for start, end in zip(points, points[1:], strict=False))
        return corner if math.dist(corner, at) <= within else min(on_line, key=lambda point: math.dist(point, at))

    def of_spot(self, at: Point, within: float) -> list[Offer]:
        node, legs, strokes = self._node_near(at, within), self._legs_near(at, within), self._strokes_near(at, within)
        snapped, offers = self.snap(at, within), list[Offer]()
        if node:
            offers += self.of_end(node.at, node.name)
        elif not legs and self._loose_end(at, within):
            offers += self.of_end(snapped)
        if node and self.network.view == "plan" and not any(leg.start == leg.end for _, leg in legs):
            offers.append(Offer(self.say("bench.rise"), self._place(node.at), self._rises(None), is_minor=True))
        for run, leg in (pair for pair in legs if not node or pair[1].start == pair[1].end):
            first, *more = self.of_leg(run, leg, at)
            offers += [first, *([] if leg.start == leg.end else [self.of_size(run)]), *more]
        texts = self.index.texts_at(at, within / 2) if self.index and not offers else []
        offers += [self._of_text(text.text, text.center, text.corners()) for text in texts[:1]]
        offers += self._of_stroke(strokes[0], snapped) if strokes else []
        return offers + self.of_view(snapped)

    def _of_an_answer(self, finding: Finding) -> list[Offer]:
        number = {"number": int(str(finding.values["number"]))}
        controls = [Control(self.say("bench.remove"), number, action="withdraw")]
        if finding.code in ("answer-contradicted", "answer-replaces"):
            controls.append(Control(self.say("bench.insist"), number, action="insist"))
        return [Offer("", {}, controls)]

    def _of_a_name(self, finding: Finding) -> list[Offer]:
        """A run table's finding has no place."""
        values, network = finding.values, self.network
        nodes = [k.node for k in network.consumers if k.name == values.get("name")]
        nodes += [k.node for k in network.supplies if finding.code == "no-pressure" and not k.pressure_mbar]
        runs = [run for run in network.runs if run.name == values.get("run")]
        return self.of_end(None, nodes[0]) if nodes else self.of_run(runs[0]) if runs else []

    def _of_what_is_asked(self, asks: Asks | None, at: Point, code: str) -> list[Offer]:
        node, legs = self._node_near(at, self.h / 10), self._legs_near(at, self.h / 10)
        if asks in (Asks.VIEW, Asks.SCALE):
            return self.of_view(at, asks)
        if (asks is Asks.RISE and not code.startswith("slope")) or (code == "level-disagrees" and node):
            return [
                Offer(self.say("bench.rise"), self._place(at), [*self._rises(None), Control("0 m", {"rise": "0 m"})])
            ]
        if asks in (Asks.LENGTH, Asks.RISE) and legs:
            run, leg = legs[-1]
            return self.of_leg(run, leg, first=asks) + self.of_view(at, Asks.SCALE if code == "no-lengths" else None)
        is_detached = any((finding.code, finding.at) == ("detached", at) for finding in self.design.findings)
        if node and (offers := self.of_end(node.at, node.name, Asks.JOIN if is_detached else asks)):
            return offers
        if asks is Asks.END:
            return self.of_end(at, first=Asks.JOIN)
        if asks is Asks.JOIN:
            crossing = [Control(self.say("stated.join"), {"join": list(at)})] * (code == "crossing-assumed")
            return [Offer(self.say("bench.joints"), self._place(at), [*crossing, *self._joins(at)])]
        return [self.of_size(legs[-1][0]), *self.of_spot(at, self.h / 10)[2:]] if legs and asks is Asks.SIZE else []

    def of_finding(self, finding: Finding) -> list[Offer]:
        if finding.code.startswith("answer-") and "number" in finding.values:
            return self._of_an_answer(finding)
        if (at := finding.at) is None or self.index is None:
            return self._of_a_name(finding)
        offers = self._of_what_is_asked(ASKS.get(finding.code), at, finding.code)
        texts = [text for text in self.index.texts_at(at, self.h / 10) if text.center == at]
        offers += [self._of_text(text.text, at, text.corners()) for text in texts[:1]]
        if not texts and any(dimension.handle == finding.handle for dimension in self.index.sheet.dimensions):
            offers.append(self._of_text(str(finding.values.get("text") or "?"), at))
        if finding.code in CONFIRMABLE:
            offers.append(Offer("", self._place(at), [Control(self.say("bench.confirm"), {"confirm": finding.code})]))
        if named := [run for run in self.network.runs if run.name == finding.values.get("run") and not offers]:
            return self.of_run(named[0])
        is_of_a_symbol = finding.code == "symbol-unknown"
        return (self.of_spot(at, self.h) if not offers or is_of_a_symbol else []) + offers
