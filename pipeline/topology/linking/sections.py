"""A plan without verticals, and a section that gives them."""

from dataclasses import replace

from pipeline.model.findings import Finding, error
from pipeline.topology.linking.comparing import twins
from pipeline.topology.linking.system import Link, System
from pipeline.topology.view.fragment import Place


def _upright(link: Link, at: Place, like: Link) -> Link:
    leg = replace(link.drawn.leg, start=at.at, end=at.at)
    drawn = replace(link.drawn, leg=leg, drawn_h=0.0, fittings=(), size=like.drawn.size, source=like.drawn.source)
    return Link(like.start, like.end, drawn, like.piece, id(drawn))


def _add_before(main: System, node: int, vertical: Link) -> None:
    last, place = main.entering(node)[0], main.place(node)
    corner = main.add_node(Place(place.at))
    main.graph.remove_edge(last.start, node)
    main.put(replace(last, end=corner))
    main.put(replace(_upright(vertical, place, last), start=corner))


def _add_after(main: System, node: int, vertical: Link) -> None:
    onward, place = main.leaving(node), main.place(node)
    corner = main.add_node(Place(place.at))
    for link in onward:
        main.graph.remove_edge(node, link.end)
        main.put(replace(link, start=corner))
    main.put(replace(_upright(vertical, place, onward[0]), end=corner))


def lend_verticals(main: System, section: System) -> list[Finding]:
    """Only those at the supply and at the appliances have a sure place on the plan. Any other is a question."""
    ours, verticals = main.appliances(), [link for link in section.links() if link.drawn.is_vertical]
    shown = {node: found for node, own in section.appliances().items() if (found := twins(own, ours))}
    is_flat = all(link.piece.is_plan and not link.drawn.is_vertical for link in main.links())
    if not (is_flat and shown and any(link.drawn.is_known for link in verticals)):
        return []
    supplies = [node for node, place in main.places() if place.supply]
    at_supply = [link for link in verticals if section.place(link.start).supply]
    at_points = [link for link in verticals if link.end in shown and link not in at_supply]
    is_whole = sorted(twin for found in shown.values() for twin in found) == sorted(ours)
    has_its_supply = len(supplies) == 1 and any(place.supply for _, place in section.places())
    are_placed = len(at_supply) + len(at_points) == len(verticals) and all(link.drawn.is_known for link in verticals)
    if not (is_whole and has_its_supply and are_placed and all(len(found) == 1 for found in shown.values())):
        where = verticals[0].drawn.source
        return [error("view-unlinked", where, text=section.pieces[0].fragment.title.text)]
    for link in at_points:
        _add_before(main, shown[link.end][0], link)
    for link in at_supply:
        _add_after(main, supplies[0], link)
    return []
