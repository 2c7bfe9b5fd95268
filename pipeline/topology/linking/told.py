"""Holds the heights that the notes tell against the plans that the network is read from."""

from pipeline.model.findings import Finding, error
from pipeline.topology.linking.building import Building
from pipeline.topology.linking.system import System
from pipeline.topology.text.building import BuildingNotes
from pipeline.topology.text.told_heights import Subject, ToldHeight

_SAME_M = 0.021


def _on_plans(system: System) -> set[Subject | None]:
    """What has no other view to show its height."""
    plans = [piece for piece in system.pieces if piece.is_plan]
    places = [place for piece in plans for place in piece.places.values()]
    shown: dict[Subject | None, bool] = {
        None: bool(plans),
        Subject.RUN: len(plans) == len(system.pieces),
        Subject.SUPPLY: bool(plans) and plans[0].is_supplied,
        Subject.POINT: any(place.appliance for place in places),
        Subject.REGULATOR: any(place.regulator for place in places),
    }
    return {subject for subject, is_shown in shown.items() if is_shown}


def _among(metres: float, others_m: set[float]) -> bool:
    return any(abs(abs(metres) - abs(other)) <= _SAME_M for other in others_m)


def heights_unused(system: System, notes: BuildingNotes, building: Building) -> list[Finding]:
    """Each must be a height that the pipe has, or that a vertical joins to another, or a vertical's own."""
    if notes.is_all_level and len({height.metres for height in notes.told}) == 1:
        return []
    marked_m = {metres for fragment in system.fragments for metres in fragment.marked_m}
    rises_m = {link.drawn.leg.rise_m for link in system.links() if link.piece.is_plan and link.drawn.is_vertical}
    floors_m = {0.0, notes.tap_height_m or 0.0, *building.levels_m.values()}
    others_m = marked_m | {height.metres for height in notes.told if height.datum}

    def is_used(told: ToldHeight) -> bool:
        is_joined = any(_among(told.metres - other, rises_m) for other in others_m)
        return is_joined or _among(told.metres, marked_m | rises_m | floors_m)

    subjects = _on_plans(system)
    unused = [told for told in notes.told if told.subject in subjects and not is_used(told)]
    return [error("height-unused", told.source, text=told.source.text) for told in unused]
