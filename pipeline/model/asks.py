"""Which kind of answer settles a finding, and which findings the designer may wave through."""

from enum import StrEnum


class Asks(StrEnum):
    LENGTH = "length"
    RISE = "rise"
    LOAD = "load"
    PRESSURE = "pressure"
    SIZE = "size"
    END = "end"
    JOIN = "join"
    VIEW = "view"
    SCALE = "scale"


_CODES = {
    Asks.LENGTH: ("no-length", "no-lengths", "length-huge", "row-no-rise"),
    Asks.RISE: ("slope-unknown", "slope-doubt", "riser-no-height", "riser-no-levels", "riser-perhaps",
                "point-no-height", "supply-no-height"),
    Asks.LOAD: ("no-load", "row-missing", "row-doubt", "row-load", "loads-conflict"),
    Asks.PRESSURE: ("no-pressure", "pressure-doubt", "regulator-no-pressure", "regulator-raises"),
    Asks.SIZE: ("size-unknown", "too-small", "size-least"),
    Asks.END: ("open-end", "no-supply", "port-open", "port-doubt", "view-unlinked"),
    Asks.JOIN: ("detached", "pipe-unconnected", "crossing-assumed"),
    Asks.VIEW: ("view-doubt", "plan-assumed"),
    Asks.SCALE: ("unit-disputed", "unit-doubt", "unit-assumed", "scale-unfit"),
}  # fmt: skip
ASKS = {code: asks for asks, codes in _CODES.items() for code in codes}

_DOUBTED = {
    "length": ("length-open", "plan-length", "row-length", "row-unplaced"),
    "height": ("floors-disagree", "point-no-height", "riser-doubt", "riser-perhaps", "row-rise", "supply-no-height",
               "height-unused"),
    "load": ("caption-doubt", "load-unattached", "only-on-plan", "plan-load", "row-count", "row-undrawn",
             "total-differs"),
    "pressure": ("plan-pressure", "pressure-disagrees", "pressure-unused", "regulator-undrawn"),
    "size": ("row-size", "size-doubt"),
    "pipe": ("loop-doubt", "pipe-unconnected", "pipe-unseen", "view-unlinked"),
    "floors": ("repeat-open", "typical-count"),
    "mark": ("symbol-unknown", "text-unplotted"),
}  # fmt: skip
DOUBTS = {code: subject for subject, codes in _DOUBTED.items() for code in codes}
CONFIRMABLE = frozenset(DOUBTS)
"""The network is whole beside these: they only doubt it. No missing figure and no violation is among them."""
