"""The likely answers to a question: what is written near it, what the network has elsewhere, and what is usual."""

import math
from collections import Counter
from collections.abc import Iterable

import networkx as nx

from pipeline.catalog.rules import network_rule_names
from pipeline.documents.language import Language
from pipeline.drawing.primitives import Text
from pipeline.model.answers import as_load
from pipeline.model.findings import Point
from pipeline.model.network import Network
from pipeline.model.quantities import Kind, find_quantities, fold
from pipeline.sizing.rules import rule_set
from pipeline.topology.geometry import nearest_on
from pipeline.topology.text.meaning import interpret

_MOST = 4
_USUAL_APPLIANCES = ("cooker-4", "cooker-6", "wall-oven", "heater-10", "heater-15", "heater-25", "storage-150", "dryer")


def figures_in(texts: Iterable[Text], *kinds: Kind) -> list[str]:
    """As they are written, in the order of the texts."""
    found = [
        text.text[slice(*quantity.span)]
        for text in texts
        for quantity in find_quantities(fold(text.text))
        if quantity.kind in kinds
    ]
    return list(dict.fromkeys(found))[:_MOST]


def lengths_in(texts: list[Text]) -> list[str]:
    bare = [f"{number} m" for text in texts if (number := interpret(text.text).bare) and not number.isdigit()]
    return list(dict.fromkeys([*figures_in(texts, "length"), *bare]))[:_MOST]


def loads_of(network: Network | None) -> list[str]:
    counts = Counter(as_load(consumer.load) for consumer in (network.consumers if network else ()))
    return [load for load, _ in counts.most_common() if load][:2]


def usual_appliances(say: Language) -> dict[str, str]:
    """Their loads by name: NBR 14570, annex C."""
    rules, in_its_words = rule_set("br"), Language("pt")
    powers = {key: rules.appliance_kw(in_its_words(f"usual.{key}")) for key in _USUAL_APPLIANCES}
    return {say(f"usual.{key}"): f"{power_kw:.1f} kW" for key, power_kw in powers.items() if power_kw}


def usual_pressures(rules: str) -> list[str]:
    gases = rule_set(rules).record.gases.values() if rules in network_rule_names() else ()
    return [f"{gas.usual_mbar:g} mbar" for gas in gases if gas.usual_mbar]


def nearest_other_pipe(network: Network, at: Point, sheet: int) -> Point | None:
    """To an end, of the pipe that it is not connected with."""
    node = next((node.name for node in network.nodes if node.at == at and node.sheet == sheet), None)
    if node is None:
        return None
    own = nx.node_connected_component(nx.Graph((run.start, run.end) for run in network.runs), node)
    legs = [leg for run in network.runs if run.start not in own and run.source.sheet == sheet for leg in run.legs]
    points = [nearest_on(at, leg.start, leg.end) for leg in legs if leg.start and leg.end]
    return min(points, key=lambda point: math.dist(point, at), default=None)
