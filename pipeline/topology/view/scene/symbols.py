"""A symbol, whether a block or exploded, and what says what it is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from fnmatch import fnmatchcase

import numpy as np
import shapely

from pipeline.drawing.primitives import Style
from pipeline.model.findings import Point, Source
from pipeline.topology.geometry import Shapes, as_points
from pipeline.topology.sheet.labels import Label
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.words import Naming


class Basis(Enum):
    """What says that a symbol is of its kind, from the strongest."""

    PROJECT = auto()
    LEGEND = auto()
    NAME = auto()
    WORDS = auto()
    SHAPE = auto()
    DOUBT = auto()
    """Two rows of the legend look alike."""
    NONE = auto()


@dataclass(frozen=True, eq=False, slots=True)
class Symbol:
    points: list[Point]
    center: Point
    radius: float
    shapes: frozenset[str]
    style: Style
    handle: str
    z: float = 0.0
    block: str = ""
    insert: Point | None = None
    labels: tuple[Label, ...] = ()
    """Its attributes, and the letter or number inside it."""
    kind: Kind = Kind.UNKNOWN
    variant: str = ""
    basis: Basis = Basis.NONE
    legend_words: str = ""

    def meaning(self, naming: Naming, basis: Basis) -> "Symbol":
        return replace(self, kind=naming.kind, variant=naming.variant, basis=basis)

    @property
    def source(self) -> Source:
        return Source(self.handle, self.center, self.block)

    @property
    def letter(self) -> str:
        return next((label.text.text for label in self.labels if label.says.tag and not label.text.tag), "")

    @property
    def is_plain(self) -> bool:
        """Its outline is one that many symbols share."""
        return self.shapes <= {"circle", "box", "polygon"}

    @property
    def is_bare_circle(self) -> bool:
        return not self.kind and self.shapes == {"circle"}

    @property
    def may_be_a_riser(self) -> bool:
        return self.kind is Kind.RISER or (self.is_bare_circle and not self.letter)

    @property
    def may_end_a_pipe(self) -> bool:
        """An appliance or a supply: a line that touches it goes no further."""
        return self.kind in (Kind.CONSUMER, Kind.SUPPLY) or (not self.kind and "box" in self.shapes)


def hulls(symbols: Sequence[Symbol]) -> Shapes:
    if not symbols:
        return as_points([])
    owners = np.repeat(np.arange(len(symbols)), [len(symbol.points) for symbol in symbols])
    return shapely.convex_hull(shapely.linestrings([p for symbol in symbols for p in symbol.points], indices=owners))


def matches(name: str, patterns: tuple[str, ...]) -> bool:
    """Names as CAD compares them: in any case, with `*` and `?`."""
    return any(name.lower() == given.lower() or fnmatchcase(name.lower(), given.lower()) for given in patterns)
