"""Gathers the lines of text that name one thing: an appliance with its load, a supply with its pressure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import shapely

from pipeline.model.findings import Point, Source
from pipeline.model.quantities import Quantity, fold
from pipeline.topology import reach
from pipeline.topology.geometry import Groups, Shapes, apart_deg, cross, dot, heading, minus, pairs
from pipeline.topology.sheet.labels import Label, boxes
from pipeline.topology.text.equipment import states_a_loss
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.names import Names
from pipeline.topology.text.references import Reference, Way, read_reference
from pipeline.topology.text.words import kind_named, name_key, pattern, says
from pipeline.topology.view.scene.symbols import Basis, Symbol

_NAME_TAG = re.compile("nom|name|desc|design|equip|apar|artef")


@dataclass(frozen=True, eq=False)
class Caption:
    labels: Sequence[Label]
    symbol: Symbol | None = None
    """The block whose attributes they are."""
    remarks: tuple[Label, ...] = ()
    """Lines in the same stack that give a height, a level, a rise or a size."""

    @cached_property
    def loads(self) -> list[Quantity]:
        return [load for label in self.labels for load in label.says.loads]

    @cached_property
    def pressures(self) -> list[Quantity]:
        return [pressure for label in self.labels for pressure in label.says.pressures]

    @cached_property
    def folded(self) -> str:
        return " ".join(label.says.folded for label in self.labels)

    @cached_property
    def name(self) -> str:
        named = [label for label in self.labels if _NAME_TAG.search(fold(label.text.tag))]
        heading = list(takewhile(lambda label: not label.says.figures, self.labels))
        wordy = [label for label in heading or self.labels if label.says.words and not label.says.figures]
        wordy = wordy[:1] if self.symbol and all(label.text.tag for label in wordy) else wordy
        figured = [label for label in self.labels if label.says.words and label.says.figures]
        lines = named[:1] or (wordy if heading else []) or figured or wordy
        return " ".join(label.says.words for label in lines if label.says.words)

    @cached_property
    def names_appliance(self) -> bool:
        return says("appliance", self.folded)

    @cached_property
    def names_regulator(self) -> bool:
        return kind_named(self.folded).kind is Kind.REGULATOR

    @cached_property
    def names_flat(self) -> bool:
        """`Apto 301`, `4º Esq.`."""
        is_short = len(self.folded.split()) <= 4 and re.search(r"\d", self.folded) is not None
        return is_short and says("dwelling", self.folded) and not self.labels[0].foreign

    @cached_property
    def names_supply(self) -> bool:
        worded = says("station", self.folded) or says("supply", self.folded)
        worded = worded or (self.symbol is not None and self.symbol.kind is Kind.SUPPLY)
        if self.reference:
            return self.reference.is_from_outside and (worded or bool(self.pressures))
        if any(states_a_loss(label.says) for label in self.labels) and len(self.pressures) == 1:
            return False  # a meter on the pipe
        return worded and (not self.loads or (bool(self.pressures) and not self.names_appliance))

    @cached_property
    def states_load(self) -> bool:
        """Of one appliance: not the capacity of a supply, a meter or a regulator, nor a sum."""
        declared = self.symbol is not None and (self.symbol.kind, self.symbol.basis) == (Kind.CONSUMER, Basis.NAME)
        if not self.loads or self.names_supply or (says("total", self.folded) and not declared):
            return False
        return self.names_appliance or kind_named(self.folded).kind not in (Kind.REGULATOR, Kind.METER)

    @cached_property
    def reference(self) -> Reference | None:
        """An appliance that is `idem` or `sobe` goes on nowhere."""
        found = read_reference([label.text.text for label in self.lines]) if not self.loads else None
        if found and found.way is Way.UNSAID and not found.to_typical:
            is_supply = bool(self.pressures) and (says("supply", self.folded) or says("station", self.folded))
            return None if is_supply or self.names_appliance else found
        return found

    @property
    def lines(self) -> tuple[Label, ...]:
        return (*self.labels, *self.remarks)

    @property
    def pointer(self) -> Point | None:
        return next((label.pointer for label in self.lines if label.pointer), None)

    @property
    def source(self) -> Source:
        first = next((label for label in self.labels if label.says.figures), self.labels[0])
        return Source(first.text.handle, first.text.center, " ".join(label.text.text for label in self.labels))

    def is_tagged_in(self, names: Names) -> bool:
        return any(names.lists_tag(label.says.words) for label in self.labels)


def outlines(captions: Sequence[Caption]) -> Shapes:
    """Where each caption speaks from: the tip of its leader, its block, or its text."""
    points, owners = [], []
    for index, caption in enumerate(captions):
        own = [corner for label in caption.lines for corner in label.text.corners()]
        own = [caption.pointer] * 2 if caption.pointer else caption.symbol.points if caption.symbol else own
        points += own
        owners += [index] * len(own)
    return shapely.convex_hull(shapely.linestrings(points, indices=owners)) if captions else []


def spoken_from(labels: Sequence[Label]) -> Shapes:
    return outlines([Caption([label]) for label in labels])


def is_line_word(label: Label) -> bool:
    """The GAS of a linetype that was exploded into dashes and texts."""
    return pattern("line_word").fullmatch(label.says.folded.strip(" -")) is not None


def _stacked(one: Label, other: Label) -> bool:
    a, b = one.text, other.text
    if a.paragraph >= 0 and a.paragraph == b.paragraph:
        return True
    if one.foreign != other.foreign or (one.pointer and other.pointer and one.pointer != other.pointer):
        return False
    is_turned = apart_deg(a.rotation_deg, b.rotation_deg) > 2
    if abs(a.z - b.z) > 4 * a.height or is_turned or not 0.5 < a.height / b.height < 2:
        return False
    height, along = max(a.height, b.height), heading(a.rotation_deg)
    x, y = dot(minus(b.center, a.center), along), abs(cross(along, minus(b.center, a.center)))
    spread = (a.width - b.width) / 2
    if y < 0.4 * height:
        return abs(x) - (a.width + b.width) / 2 < 1.2 * height and one.says.quantity != other.says.quantity
    slack = 1.2 * height + 0.08 * max(a.width, b.width)  # widths are estimates
    return y <= 2.3 * height and min(abs(x), abs(x - spread), abs(x + spread)) <= slack


def _divide(stack: list[Label]) -> list[Caption]:
    """Two captions may stand one above the other. A new one starts where the pattern of name and figures restarts."""
    along, height = heading(stack[0].text.rotation_deg), stack[0].text.height
    top = max(cross(along, label.text.center) for label in stack)
    stack.sort(key=lambda k: (round((top - cross(along, k.text.center)) / height), dot(along, k.text.center)))
    figures = [label.says.figures for label in stack]
    name_first = not figures[0] or bool(stack[0].says.words)
    captions = [[stack[0]]]
    for index, label in enumerate(stack[1:], start=1):
        kinds = {load.kind for earlier in captions[-1] for load in earlier.says.loads}
        repeated = any(load.kind in kinds for load in label.says.loads)
        restarts = figures[index - 1] != figures[index] and figures[index] != name_first
        together = label.text.paragraph >= 0 and label.text.paragraph == stack[index - 1].text.paragraph
        is_tail = not any(figures[index:]) and (together or not says("appliance", label.says.folded))
        if repeated or (restarts and not is_tail):
            captions.append([])
        captions[-1].append(label)
    return [Caption(labels) for labels in captions]


def _may_be_a_caption(label: Label, names: Names) -> bool:
    meaning, text = label.says, label.text.text
    if not meaning.is_caption or (is_line_word(label) and not label.text.tag and not names.lists_tag(text)):
        return False
    if label.foreign and not (meaning.figures or says("appliance", meaning.folded) or names.lists_tag(text)):
        return False  # the name of a room
    if label.text.tag or not meaning.tag:
        return True
    is_node = len(text.rstrip("'’\"")) == 1 or name_key(text) in names.nodes | names.runs
    return not label.enclosure and (not is_node or (names.lists_tag(text) and name_key(text) not in names.nodes))


def _with_remarks(captions: list[Caption], labels: Sequence[Label], h: float) -> list[Caption]:
    """A remark that belongs to no caption and sends the pipe on, as `sobe ao piso 1` does, is a caption itself."""
    remarks = [k for k in labels if not k.says.is_caption and (k.says.level or k.says.rise or k.says.sizes)]
    remarks = [k for k in remarks if k.is_level and (k.says.level or k.says.rise or k.pointer or k.text.paragraph >= 0)]
    remarks = [k for k in remarks if k.says.level or k.says.rise or not (k.says.measures and k.pointer)]
    lines = [label for caption in captions for label in caption.labels] if remarks else []
    owners = {label: number for number, caption in enumerate(captions) for label in caption.labels}
    everything, found = lines + remarks, dict[int, list[Label]]()
    touching = sorted(pairs(boxes(remarks), boxes(everything), reach.STACK * h), key=lambda pair: pair[2])
    for _ in range(2):  # a remark under a remark
        for own, other, _distance in touching:
            remark, line = remarks[own], everything[other]
            if remark not in owners and line in owners and _stacked(remark, line):
                owners[remark] = owners[line]
                found.setdefault(owners[line], []).append(remark)
    captions = [replace(c, remarks=(*c.remarks, *found[n])) if n in found else c for n, c in enumerate(captions)]
    alone = [Caption([remark]) for remark in remarks if remark not in owners and not remark.foreign]
    return captions + [caption for caption in alone if caption.labels[0].says.rise or caption.reference]


def _is_a_rooms(caption: Caption) -> bool:
    """`DEPÓSITO` or `COCINA`, with its area."""
    return re.search(r"\d ?m2\b", caption.folded) is not None and not (caption.loads or caption.pressures)


def find_captions(labels: Sequence[Label], symbols: Sequence[Symbol], names: Names, h: float) -> list[Caption]:
    captions, owned, given = [], set[Label](), set(labels)
    for symbol in symbols:
        if own := [label for label in symbol.labels if label in given and _may_be_a_caption(label, names)]:
            heights = tuple(label for label in symbol.labels if label.says.level and label not in own)
            captions.append(Caption(own, symbol, heights))
            owned.update((*own, *heights))
    labels = [label for label in labels if label not in owned and label.text.role == "text"]
    free = [label for label in labels if _may_be_a_caption(label, names)]
    shapes = boxes(free)
    close = pairs(shapes, shapes, reach.STACK * h)
    groups = Groups((a, b) for a, b, _ in close if a < b and _stacked(free[a], free[b]))
    loose = [caption for members in groups.collect(range(len(free))) for caption in _divide([free[i] for i in members])]
    return _with_remarks(captions + [caption for caption in loose if not _is_a_rooms(caption)], labels, h)
