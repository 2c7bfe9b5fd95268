"""What one view says of the network. Its legs run in the direction of flow, each after the one that feeds it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.model.findings import Finding, Phrase, Point, Source
from pipeline.model.network import DrawnSize, Leg, Load, WorkingPressure
from pipeline.topology.text.kinds import Kind, Projection
from pipeline.topology.text.levels import Height
from pipeline.topology.text.references import Reference
from pipeline.topology.text.titles import Title


class PlotScale(NamedTuple):
    ratio: int
    mm_per_unit: float
    """On paper."""


@dataclass(frozen=True, slots=True)
class Fitting:
    kind: Kind
    variant: str
    fraction: float
    """Of its leg, as drawn."""
    source: Source
    loss_mbar: float | None = None
    model: str = ""


@dataclass(frozen=True, slots=True)
class Omission:
    """Storeys that a break in a riser leaves out."""

    reference: Reference
    spans: int | None
    """The 12 of `12 x 2,90 m`."""
    source: Source
    is_stated: bool = True
    """If not, only the numbers of the floors show the gap."""


@dataclass(frozen=True, slots=True)
class DrawnLeg:
    start: int
    end: int
    leg: Leg
    is_known: bool = True
    """If not, its length is 0 until a table or another view gives it."""
    drawn_h: float = 1.0
    """Its length on the sheet, by which a figure for several legs is shared."""
    size: DrawnSize | None = None
    buried: bool = False
    fittings: tuple[Fitting, ...] = ()
    source: Source = Source()
    tag: str = ""
    """The name that a table calls its run by."""
    omission: Omission | None = None
    bore_mm: float | None = None
    bears_size: bool = False
    """Its size is written on it, not only further along its run."""
    is_asked: bool = False
    """Its length is in doubt, and there is a question about it."""

    @property
    def is_vertical(self) -> bool:
        return self.leg.direction is not None and abs(self.leg.direction[2]) > 0.99


@dataclass(frozen=True, slots=True)
class Appliance:
    name: str
    load: Load
    tags: frozenset[str]
    """What a table may list it under."""
    source: Source
    carried: Load | None = None
    """What a table says that its own run carries."""
    working: WorkingPressure = WorkingPressure()
    is_answered: bool = False
    """The designer gives its load."""


@dataclass(frozen=True, slots=True)
class Feed:
    """A supply or a regulator."""

    name: str
    pressure_mbar: float | None
    is_station: bool
    tags: frozenset[str]
    source: Source
    level_m: float | None = None


@dataclass(frozen=True, slots=True)
class Port:
    reference: Reference
    source: Source
    rise_m: float | None = None
    """Of the riser that a note says starts or ends here."""
    height: Height | None = None
    """Of the pipe at this place."""
    size: DrawnSize | None = None
    """Of its riser."""
    pressure_mbar: float | None = None


@dataclass(frozen=True, slots=True)
class Place:
    at: Point
    name: str = ""
    """As it stands on the drawing."""
    storey: int | None = None
    appliance: Appliance | None = None
    supply: Feed | None = None
    regulator: Feed | None = None
    port: Port | None = None
    is_capped: bool = False
    end_regulator: Feed | None = None
    """One that an end stops at. It is a regulator of the network if two views join there."""


@dataclass(frozen=True, slots=True)
class OpenFigure:
    """A load or a pressure that is at no end. Whether it repeats one shows only when all views are read."""

    source: Source
    name: str = ""
    load: Load | None = None
    pressures_mbar: tuple[float, ...] = ()
    by_pipe: bool = True
    is_a_regulator: bool = False
    """Its words are those of a regulator at a place where none was found."""


@dataclass(frozen=True, eq=False)
class Fragment:
    title: Title
    projection: Projection
    places: Mapping[int, Place]
    legs: tuple[DrawnLeg, ...]
    findings: tuple[Finding, ...]
    open_figures: tuple[OpenFigure, ...] = ()
    totals: tuple[OpenFigure, ...] = ()
    assumptions: tuple[Phrase, ...] = ()
    floor_levels_m: tuple[tuple[int, float], ...] = ()
    floor_m: float | None = None
    """The level of a plan's own floor."""
    taken_names: frozenset[str] = frozenset()
    layers: tuple[str, ...] = ()
    source: Source = Source()
    h: float = 1.0
    """The height of its text."""
    plotted_at: PlotScale | None = None
    marked_m: frozenset[float] = frozenset()
    """The heights and levels that its pipe was given."""
