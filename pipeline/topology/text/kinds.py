"""The names that the reader gives to symbols and views. Their values are those of the data files and the output."""

from enum import StrEnum


class Kind(StrEnum):
    """Of a symbol."""

    UNKNOWN = ""
    VALVE = "valve"
    REDUCER = "reducer"
    REGULATOR = "regulator"
    METER = "meter"
    FILTER = "filter"
    CAP = "cap"
    SLEEVE = "sleeve"
    FLANGE = "flange"
    GAUGE = "gauge"
    JOINT = "joint"
    CONSUMER = "consumer"
    SUPPLY = "supply"
    ARROW = "arrow"
    RISER = "riser"
    IGNORE = "ignore"
    DOT = "dot"
    BREAK = "break"


COMPONENT_KINDS = frozenset(
    {Kind.VALVE, Kind.REDUCER, Kind.REGULATOR, Kind.METER, Kind.FILTER, Kind.CAP, Kind.SLEEVE, Kind.FLANGE, Kind.GAUGE,
     Kind.JOINT}
)  # fmt: skip
SYMBOL_KINDS = tuple(kind.value for kind in Kind if kind not in (Kind.UNKNOWN, Kind.DOT, Kind.BREAK))
"""What a project file may call a block."""


class Projection(StrEnum):
    UNKNOWN = ""
    ISOMETRIC = "isometric"
    ELEVATION = "oblique"
    """A riser diagram, a section or a cavalier view: up on the sheet is up."""
    PLAN = "plan"
    PLAN_OR_ELEVATION = "plan or elevation"
    MODEL = "3d"

    @property
    def shows_heights(self) -> bool:
        return self in (Projection.ISOMETRIC, Projection.ELEVATION, Projection.MODEL)
