"""Gathers the lines of text that name one thing: an appliance with its load, a supply with its pressure."""

import re
from dataclasses import dataclass
from functools import cached_property

import shapely

from pipeline.model.findings import Point, Source
from pipeline.model.quantities import Quantity, fold
from pipeline.topology.gaps import is_line_word
from pipeline.topology.geometry import Groups, Shapes, apart_deg, cross, dot, heading, minus, pairs
from pipeline.topology.labels import Label, boxes
from pipeline.topology.symbols import Symbol
from pipeline.topology.words import kind_named, says

_NAME_TAG = re.compile("nom|name|desc|design|equip|apar|artef")


@dataclass(eq=False)
class Caption:
    labels: list[Label]
    symbol: Symbol | None = None
    """The block whose attributes they are."""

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
        wordy = [label for label in self.labels if not (label.says.loads or label.says.pressures)]
        wordy = wordy[:1] if self.symbol and all(label.text.tag for label in wordy) else wordy
        return " ".join(label.says.words for label in named[:1] or wordy or self.labels if label.says.words)

    @cached_property
    def names_supply(self) -> bool:
        worded = says("station", self.folded) or says("supply", self.folded)
        worded = worded or (self.symbol is not None and self.symbol.kind == "supply")
        return worded and (not self.loads or (bool(self.pressures) and not says("appliance", self.folded)))

    @cached_property
    def states_load(self) -> bool:
        """Of one appliance: not the capacity of a supply or of a regulator, nor a sum."""
        declared = self.symbol is not None and (self.symbol.kind, self.symbol.basis) == ("consumer", "name")
        if not self.loads or self.names_supply or (says("total", self.folded) and not declared):
            return False
        return not (self.pressures and kind_named(self.folded)[0] == "regulator") or says("appliance", self.folded)

    @property
    def pointer(self) -> Point | None:
        return next((label.text.pointer for label in self.labels if label.text.pointer), None)

    @property
    def source(self) -> Source:
        first = next((label for label in self.labels if label.says.loads or label.says.pressures), self.labels[0])
        return Source(first.text.handle, first.text.center, " ".join(label.text.text for label in self.labels))

    def use(self, purpose: str) -> None:
        for label in self.labels:
            label.used.add(purpose)


def outlines(captions: list[Caption]) -> Shapes:
    """Where each caption speaks from: the tip of its leader, its block, or its text."""
    points, owners = [], []
    for index, caption in enumerate(captions):
        own = [corner for label in caption.labels for corner in label.text.corners()]
        own = [caption.pointer] * 2 if caption.pointer else caption.symbol.points if caption.symbol else own
        points += own
        owners += [index] * len(own)
    return shapely.convex_hull(shapely.linestrings(points, indices=owners)) if captions else []


def _stacked(one: Label, other: Label) -> bool:
    a, b = one.text, other.text
    if a.paragraph >= 0 and a.paragraph == b.paragraph:
        return True
    if one.foreign != other.foreign or (a.pointer and b.pointer and a.pointer != b.pointer):
        return False
    if (
        abs(a.z - b.z) > 4 * a.height
        or apart_deg(a.rotation_deg, b.rotation_deg) > 2
        or not 0.5 < a.height / b.height < 2
    ):
        return False
    height, along = max(a.height, b.height), heading(a.rotation_deg)
    x, y = dot(minus(b.center, a.center), along), abs(cross(along, minus(b.center, a.center)))
    spread = (a.width - b.width) / 2
    if y < 0.4 * height:
        return abs(x) - (a.width + b.width) / 2 < 1.2 * height and one.says.quantity != other.says.quantity
    return y <= 2.3 * height and min(abs(x), abs(x - spread), abs(x + spread)) <= 1.2 * height


def _divide(stack: list[Label]) -> list[Caption]:
    """Two captions may stand one above the other. A new one starts where the pattern of name and figures restarts."""
    along, height = heading(stack[0].text.rotation_deg), stack[0].text.height
    top = max(cross(along, label.text.center) for label in stack)
    stack.sort(key=lambda k: (round((top - cross(along, k.text.center)) / height), dot(along, k.text.center)))
    figures = [bool(label.says.loads or label.says.pressures) for label in stack]
    name_first = not figures[0] or bool(stack[0].says.words)
    captions = [[stack[0]]]
    for index, label in enumerate(stack[1:], start=1):
        kinds = {load.kind for earlier in captions[-1] for load in earlier.says.loads}
        repeated = any(load.kind in kinds for load in label.says.loads)
        restarts = figures[index - 1] != figures[index] and figures[index] != name_first
        together = label.text.paragraph >= 0 and label.text.paragraph == stack[index - 1].text.paragraph
        if repeated or (restarts and not (together and not any(figures[index:]))):
            captions.append([])
        captions[-1].append(label)
    return [Caption(labels) for labels in captions]


def find_captions(labels: list[Label], symbols: list[Symbol], h: float) -> list[Caption]:
    def fits(label: Label) -> bool:
        letter = label.says.tag and len(label.text.text.rstrip("'’\"")) == 1 and not label.text.tag
        if label.foreign and not (label.says.loads or label.says.pressures or says("appliance", label.says.folded)):
            return False  # the name of a room
        if is_line_word(label) and not label.text.tag:
            return False
        return label.says.is_caption and not (label.enclosure or letter or label.used & {"note", "legend"})

    captions, owned = [], set()
    for symbol in symbols:
        if own := [label for label in symbol.labels if fits(label)]:
            captions.append(Caption(own, symbol))
            owned.update(own)
    free = [label for label in labels if fits(label) and label not in owned and label.text.role == "text"]
    shapes = boxes(free)
    groups = Groups((a, b) for a, b, _ in pairs(shapes, shapes, 2 * h) if a < b and _stacked(free[a], free[b]))
    for members in groups.collect(range(len(free))):
        captions += _divide([free[index] for index in members])
    return captions
