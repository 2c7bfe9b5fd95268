"""Tells household appliances from commercial ones, and settles which are under the simultaneity factor."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from pipeline.catalog.files import toml
from pipeline.model.network import Consumer, Network
from pipeline.model.quantities import fold
from pipeline.model.settings import Premises


class Use(Enum):
    HOUSEHOLD = auto()
    COMMERCIAL = auto()
    """It shows the premises to be no dwelling."""
    FLAT = auto()
    """A whole flat as one load."""
    UNNAMED = auto()
    OTHER = auto()


def _says(key: str, name: str) -> bool:
    return re.search(toml("appliances")[key], fold(name)) is not None


def use_of(name: str, power_kw: float) -> Use:
    data = toml("appliances")
    is_cooking = _says("cooking", name)
    if _says("commercial", name) or (is_cooking and power_kw > data["household_cooking_up_to_kw"]):
        return Use.COMMERCIAL
    if is_cooking or (_says("household", name) and power_kw <= data["household_up_to_kw"]):
        return Use.HOUSEHOLD
    if _says("flat", name):
        return Use.FLAT
    return Use.OTHER if re.search("[a-z]{4}", fold(name)) else Use.UNNAMED


def is_plainly_household(name: str) -> bool:
    return _says("plainly_household", name)


def is_small(power_kw: float) -> bool:
    return bool(power_kw <= toml("appliances")["household_up_to_kw"])


def is_large(power_kw: float) -> bool:
    return bool(power_kw > toml("appliances")["large_above_kw"])


@dataclass(frozen=True)
class Occupancy:
    """By consumer."""

    uses: list[Use]
    dwellings: list[str]
    """Empty where it is in none that is known."""
    is_commercial: bool
    is_stated: bool
    """The user says that all is dwellings."""

    def is_domestic(self, index: int, consumer: Consumer, power_kw: float) -> bool:
        """Boilers and other large loads are treated on their own: NBR 14570, D.1."""
        use = self.uses[index]
        if self.is_commercial or use is Use.COMMERCIAL or _says("boiler", consumer.name):
            return False
        if self.is_stated or use is Use.FLAT:
            return True
        return not is_large(power_kw) and (use is not Use.OTHER or bool(self.dwellings[index]))


def _behind_regulators(network: Network) -> dict[str, str]:
    """By node, the last regulator before it, where several are the last."""
    feeding, regulated = {run.end: run.start for run in network.runs}, {r.node for r in network.regulators}
    found: dict[str, str] = {}
    for consumer in network.consumers if len(regulated) > 1 else ():
        node, seen = consumer.node, set()
        while node not in regulated and node in feeding and node not in seen:
            seen.add(node)
            node = feeding[node]
        found |= {consumer.node: node} if node in regulated else {}
    return found if len(set(found.values())) > 1 else {}


def find_occupancy(network: Network, powers_kw: list[float], premises: Premises | None, by_notes: bool) -> Occupancy:
    """`by_notes`: the sheet speaks of a restaurant, a factory or the like."""
    uses = [use_of(consumer.name, power) for consumer, power in zip(network.consumers, powers_kw, strict=True)]
    drawn = {index: f"#{n}" for n, dwelling in enumerate(network.dwellings) for index in dwelling.consumers}
    regulated = _behind_regulators(network) if not drawn else {}
    dwellings = []
    for index, (consumer, use) in enumerate(zip(network.consumers, uses, strict=True)):
        inferred = f"#{index}" if use is Use.FLAT else regulated.get(consumer.node, "") if use is Use.HOUSEHOLD else ""
        dwellings.append(consumer.dwelling or drawn.get(index) or inferred)
    has_flats = len({name for name, use in zip(dwellings, uses, strict=True) if name and use is not Use.COMMERCIAL}) > 1
    seems_commercial = (by_notes or Use.COMMERCIAL in uses) and not has_flats
    is_commercial = premises is Premises.COMMERCIAL or (premises is None and seems_commercial)
    return Occupancy(uses, dwellings, is_commercial, premises is Premises.DWELLINGS)
