"""What the heading of a table's column says."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from pipeline.model.quantities import Quantity, find_quantities, fold
from pipeline.topology.text.words import data, says


class Holds(StrEnum):
    """The keys of `[sheet]` in columns.toml."""

    UNKNOWN = ""
    RUN = "run"
    FROM = "from"
    TO = "to"
    LENGTH = "length"
    LEVEL_LENGTH = "level_length"
    VERTICAL_LENGTH = "vertical_length"
    RISE = "rise"
    SIZE = "size"
    BORE = "bore"
    MATERIAL = "material"
    TAG = "tag"
    NAME = "name"
    COUNT = "count"
    LOAD = "load"
    UNIT_LOAD = "unit_load"
    TOTAL_LOAD = "total_load"
    PRESSURE = "pressure"
    STOREY = "storey"
    LEVEL = "level"
    HEIGHT = "height"
    DERIVED = "derived"
    """Worked out from the others: an accumulated power, an equivalent length, a loss."""


LOADS = (Holds.LOAD, Holds.UNIT_LOAD, Holds.TOTAL_LOAD)


@dataclass(frozen=True)
class Heading:
    text: str
    holds: Holds
    unit: str = ""
    """As written, folded."""


def _unit(folded: str) -> tuple[str, Quantity] | None:
    """The last words of a heading, or those in brackets, if they are a unit."""
    for start in re.finditer(r"(?<![a-z/])[a-z]", folded):
        probe = "1 " + folded[start.start() :]
        quantity = next(iter(find_quantities(probe)), None)
        if quantity and quantity.span[0] == 0:
            return probe[2 : quantity.span[1]], quantity
    return None


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    folded = fold(text)
    found = _unit(folded)
    unit, kind = (found[0], found[1].kind) if found else ("", None)
    bare = re.sub(rf"(?<![a-z]){re.escape(unit)}(?![a-z])", " ", folded) if unit else folded
    words = " ".join(re.findall(r"[a-zøδσ]+(?:/u)?", bare))
    holds = next((Holds(key) for key, known in data("columns")["sheet"].items() if re.fullmatch(known, words)), None)
    is_load = kind in ("power", "flow", "mass")
    if is_load and holds is not Holds.DERIVED and holds not in LOADS:
        holds = Holds.LOAD
    if holds in LOADS and (says("each", words) or re.search(r"\bunit|\bun\b|\bpor\b", words)):
        holds = Holds.UNIT_LOAD
    elif holds in LOADS and re.search("total", words):
        holds = Holds.TOTAL_LOAD
    elif kind == "pressure" and holds is not Holds.DERIVED:
        holds = Holds.PRESSURE
    elif holds is Holds.STOREY and kind == "length":
        holds = Holds.LEVEL
    elif holds is Holds.TOTAL_LOAD and kind == "length":
        holds = Holds.DERIVED
    return Heading(text, holds or Holds.UNKNOWN, unit)
