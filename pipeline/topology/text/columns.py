"""What the heading of a table's column says."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from pipeline.model.quantities import Quantity, find_quantities, fold
from pipeline.topology.text.words import data, says


class Holds(StrEnum):
    """The keys of `[headings]` in columns.toml."""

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
    DROP = "drop"
    START_LEVEL = "start_level"
    END_LEVEL = "end_level"
    EXTRA_LENGTH = "extra_length"
    EQUIVALENT_LENGTH = "equivalent_length"
    TOTAL_LENGTH = "total_length"
    ELBOWS = "elbows"
    VALVES = "valves"
    REGULATOR = "regulator"
    SUPPLY = "supply"
    MIN_PRESSURE = "min_pressure"
    MAX_PRESSURE = "max_pressure"
    EQUIPMENT_LOSS = "equipment_loss"
    BURIED = "buried"
    CONTINUOUS = "continuous"
    DWELLING = "dwelling"
    CARRIED = "carried"
    """The installed load beyond a run."""
    ADOPTED = "adopted"
    """That load after a factor."""
    DERIVED = "derived"
    """Worked out from the others: a loss, a velocity."""


LOADS = (Holds.LOAD, Holds.UNIT_LOAD, Holds.TOTAL_LOAD)
FIGURES = (
    *LOADS, Holds.CARRIED, Holds.ADOPTED, Holds.LENGTH, Holds.LEVEL_LENGTH, Holds.VERTICAL_LENGTH, Holds.RISE,
    Holds.DROP, Holds.HEIGHT, Holds.LEVEL, Holds.EXTRA_LENGTH, Holds.EQUIVALENT_LENGTH, Holds.TOTAL_LENGTH, Holds.BORE,
    Holds.REGULATOR, Holds.PRESSURE,
)  # fmt: skip
_OF_PRESSURE = (
    Holds.DERIVED,
    Holds.REGULATOR,
    Holds.SUPPLY,
    Holds.MIN_PRESSURE,
    Holds.MAX_PRESSURE,
    Holds.EQUIPMENT_LOSS,
)


_OF_A_REGULATOR = re.compile(r"\b(regula|reduc?t[oi]|reduca|erp\b|prm\b)")
_OF_AN_INLET = re.compile(r"\b(entrada|montante|inlet|upstream|arriba|antes|pe|pi)\b")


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
    folded = re.sub(r"\b(kcal|btu|kg|[ns]?m3|m3 n)[ .]h\b", r"\1/h", fold(text).replace("_", " "))
    folded = re.sub(r"\b([ns]m3)h\b", r"\1/h", folded)
    found = _unit(folded)
    unit, kind = (found[0], found[1].kind) if found else ("", None)
    bare = re.sub(rf"(?<![a-z]){re.escape(unit)}(?![a-z])", " ", folded) if unit else folded
    words = " ".join(re.findall(r"[a-zøδσ]+(?:/u)?", bare))
    holds = next((Holds(key) for key, known in data("columns")["headings"].items() if re.fullmatch(known, words)), None)
    is_load = kind in ("power", "flow", "mass")
    is_of_a_load = is_load or (kind is None and re.fullmatch(data("columns")["headings"]["load"], words))
    if is_of_a_load and "printed" not in words and says("carried", words):
        return Heading(text, Holds.CARRIED, unit)
    if is_of_a_load and holds is Holds.DERIVED and says("adopted", words):
        return Heading(text, Holds.ADOPTED, unit)
    if holds is Holds.DERIVED and re.fullmatch(r"(diam\w*|ø|dn|d) (adotad[ao])( pol)?", words):
        holds = Holds.SIZE
    if holds is Holds.FROM and unit == "mm":  # DE, the outer diameter
        holds = Holds.SIZE
    if kind == "length" and ((holds is Holds.SIZE and unit == "m") or (not words and len(unit) > 2)):  # `Metros`
        holds = Holds.LENGTH
    if holds is Holds.LENGTH and "%" in folded:
        holds = Holds.TOTAL_LENGTH
    if kind == "pressure" and _OF_A_REGULATOR.search(words) and holds in (None, Holds.PRESSURE, Holds.NAME):
        holds = Holds.PRESSURE if _OF_AN_INLET.search(words) else Holds.REGULATOR
    if is_load and holds is not Holds.DERIVED and holds not in LOADS:
        holds = Holds.LOAD
    if holds in LOADS and (says("each", words) or re.search(r"\bunit|\bun\b|\bpor\b", words)):
        holds = Holds.UNIT_LOAD
    elif holds in LOADS and re.search("total", words):
        holds = Holds.TOTAL_LOAD
    elif kind == "pressure" and holds not in _OF_PRESSURE:
        holds = Holds.PRESSURE
    elif holds is Holds.STOREY and kind == "length":
        holds = Holds.LEVEL
    elif holds is Holds.TOTAL_LOAD and kind == "length":
        holds = Holds.DERIVED
    return Heading(text, holds or Holds.UNKNOWN, unit)
