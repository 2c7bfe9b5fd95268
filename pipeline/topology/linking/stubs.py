"""The stub of a riser diagram that leads to a typical view: pipe of its own, a mere pointer, or shown in both."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, takewhile

from pipeline.model.findings import error
from pipeline.topology import reach
from pipeline.topology.linking.building import Building
from pipeline.topology.linking.risers import Unsettled
from pipeline.topology.linking.system import Link, Piece, System
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import Way
from pipeline.topology.view.fragment import DrawnLeg, Place

_SAME_M = 0.021


def _equipment(legs: Iterable[DrawnLeg], ends: Iterable[Place]) -> set[Kind]:
    kinds = {fitting.kind for leg in legs for fitting in leg.fittings} & {Kind.METER, Kind.REGULATOR}
    return kinds | {Kind.REGULATOR for place in ends if place.regulator or place.end_regulator}


def _starts_at_the_riser(target: Piece) -> bool:
    inlet = target.inlet.reference if target.inlet else None
    return inlet is not None and inlet.is_riser and inlet.way is Way.UNSAID


def _first_run(target: Piece) -> list[DrawnLeg]:
    """From its inlet to its first tee."""
    run = [target.legs[0]]
    while len(onward := [leg for leg in target.legs if leg.start == run[-1].end]) == 1 and onward[0] not in run:
        run += onward
    return run


def _is_shown_again(system: System, stub: Sequence[Link], target: Piece) -> bool:
    """The typical view opens with the stub's own meter or regulator. Then it must hold the stub's length too."""
    run, legs = _first_run(target), [link.drawn for link in stub]
    own = _equipment(legs, (system.place(link.end) for link in stub))
    again = _equipment(run, (target.places[leg.end] for leg in run))
    if not (own & again and _starts_at_the_riser(target)):
        return False
    stub_m, reached_m = sum(leg.leg.length_m for leg in legs), accumulate(leg.leg.length_m for leg in run)
    is_labelled = all(leg.is_known and not leg.leg.scaled for leg in legs)
    if own <= again and (not is_labelled or any(math.isclose(stub_m, m, abs_tol=_SAME_M) for m in reached_m)):
        return True
    assert target.inlet is not None
    raise Unsettled(error("port-doubt", target.inlet.source, text=target.inlet.source.text))


def _is_on_the_plan(stub: DrawnLeg, target: Piece) -> bool:
    """A plan that starts at the riser itself shows the stub too, unless the stub has another length written on it."""
    is_as_long = math.isclose(stub.leg.length_m, target.legs[0].leg.length_m, abs_tol=_SAME_M)
    return target.is_plan and _starts_at_the_riser(target) and (stub.leg.scaled or is_as_long)


def without_stub(system: System, end: int, target: Piece, building: Building) -> int:
    """Takes away what of the stub is no pipe of its own. Returns the node at which the typical view starts."""
    stub = list(takewhile(lambda link: not link.drawn.is_vertical, reversed(system.chain_to(end))))
    is_shown_again = bool(stub) and _is_shown_again(system, stub, target)
    for link in stub if is_shown_again or not building.may_list_stubs else ():
        is_measured_off_a_diagram = link.drawn.leg.scaled and not (link.piece.is_plan or link.piece.fragment.plotted_at)
        is_a_mark = link.drawn.leg.scaled and link.drawn.drawn_h < reach.SPUR
        is_pipe = (
            link.drawn.is_known
            and not (is_measured_off_a_diagram or is_a_mark)
            and not _is_on_the_plan(link.drawn, target)
        )
        if (is_pipe or _equipment([link.drawn], [system.place(link.end)])) and not is_shown_again:
            break
        system.graph.remove_node(end)
        end = link.start
    return end


def is_taken_up(system: System, end: int, target: Piece) -> bool:
    """The plan of a whole floor, with the riser between its flats, is taken once for all the stubs of that floor."""
    if not _starts_at_the_riser(target) or sum(leg.start == target.root for leg in target.legs) < 2:
        return False
    if any(link.piece is target for link in system.leaving(end)):
        return True
    stub = system.chain_to(end) if not system.leaving(end) else []
    others = system.leaving(stub[0].start) if stub and not stub[0].drawn.is_vertical else []
    if sum(not link.drawn.is_vertical for link in others) > 1:  # each has a length, which the plan may hold or not
        assert target.inlet is not None
        raise Unsettled(error("port-doubt", target.inlet.source, text=target.inlet.source.text))
    return False
