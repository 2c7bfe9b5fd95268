"""Follows the height of a plan's pipe from the supply, in the direction of flow.

A riser without a figure stays *open* until the next mark settles it.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pipeline.model.findings import Finding, Source, error
from pipeline.topology.ledger import Claim
from pipeline.topology.text.levels import Datum, Height
from pipeline.topology.view.pipe.flow import Stretch
from pipeline.topology.view.pipe.graph import Edge

SAME_LEVEL_M = 0.02
Spot = int | Edge
"""A vertex, or the upstream end of an edge."""


class Vertical(NamedTuple):
    rise_m: float
    source: Source


class Mark(NamedTuple):
    metres: float
    datum: Datum
    source: Source


@dataclass(frozen=True)
class Heights:
    verticals: dict[Spot, Vertical] = field(default_factory=dict)
    stubs: dict[int, Vertical] = field(default_factory=dict)
    """Up or down to an appliance that the pipe passes, keeping its own height."""
    port_rises_m: dict[int, float] = field(default_factory=dict)
    port_heights: dict[int, Height] = field(default_factory=dict)
    root_levels_m: dict[int, float] = field(default_factory=dict)
    """On the site's datum."""
    floor_m: float | None = None
    marked_m: set[float] = field(default_factory=set)
    """The figures of all the marks that were followed."""
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


@dataclass(frozen=True)
class _Path:
    root: int
    metres: float = 0.0
    """Over the root, but for the open riser."""
    open_riser: int | None = None
    noted: bool = False
    """A note has moved the pipe since the last mark."""
    shared_riser: int | None = None
    """One that was still open at a tee."""


class Walker:
    def __init__(
        self, marks: dict[Spot, Mark], open_risers: set[int], points: set[int], ends: set[int], out: Heights
    ) -> None:
        self.marks, self.open_risers, self.ends, self.out = marks, open_risers, ends, out
        self.points = points
        """Ends with a height over the floor, to which the pipe rises or drops without a note."""
        self.root_levels_m: dict[int, float] = {}
        self.settled: set[Spot] = set()
        self.by_an_end: set[Spot] = set()
        """Risers whose height only the level of one of their appliances has given."""
        self.doubtful: set[int] = set()
        """Of those, the ones with an appliance at another level: the pipe may run at either, or at neither."""

    def passing(self, spot: Spot, path: _Path) -> _Path:
        verticals = self.out.verticals
        if path.open_riser is not None and path.open_riser in verticals:  # another branch has settled it
            path = replace(path, metres=path.metres + verticals[path.open_riser].rise_m, open_riser=None)
        if spot in verticals:
            waiting = None if path.open_riser == path.root else path.open_riser
            path = _Path(path.root, path.metres + verticals[spot].rise_m, waiting, noted=True)
        elif (
            isinstance(spot, int)
            and spot in self.open_risers
            or isinstance(spot, int)
            and spot in self.points
            and path.open_riser in (None, path.root)
        ):
            path = replace(path, open_riser=spot)
        return self._marked(spot, path) if spot in self.marks else path

    def _marked(self, spot: Spot, path: _Path) -> _Path:
        mark, is_first = self.marks[spot], path.root not in self.root_levels_m
        step = round(mark.metres - self.root_levels_m.setdefault(path.root, mark.metres - path.metres) - path.metres, 6)
        where = spot if path.open_riser is None else path.open_riser
        self.settled.update([] if is_first else [where])
        if spot in self.ends and path.shared_riser is not None and not is_first:
            self.by_an_end.update([where] if where == path.shared_riser else [])
            if where != path.shared_riser and path.shared_riser in self.by_an_end and abs(step) > SAME_LEVEL_M:
                self.doubtful.add(path.shared_riser)
        if abs(step) > SAME_LEVEL_M and path.noted and path.open_riser is None:
            self.out.findings.append(error("level-disagrees", mark.source, text=mark.source.text, rise=path.metres))
        elif abs(step) > SAME_LEVEL_M:
            self.out.verticals[where] = Vertical(step, mark.source)
        # The pipe may leave the height of its supply right there.
        return _Path(path.root, path.metres + step, spot if spot == path.root and isinstance(spot, int) else None)

    def level_m(self, path: _Path) -> float | None:
        """On the marks' datum, once the walk is over."""
        riser = self.out.verticals.get(path.open_riser) if path.open_riser is not None else None
        root_m = self.root_levels_m.get(path.root)
        return None if root_m is None else root_m + path.metres + (riser.rise_m if riser else 0.0)

    def walk(self, stretches: list[Stretch]) -> dict[int, _Path]:
        paths: dict[int, _Path] = {}
        for stretch in stretches:
            if stretch.start not in paths:
                paths[stretch.start] = self.passing(stretch.start, _Path(stretch.start))
            path = paths[stretch.start]
            if stretch.start != path.root and path.open_riser in self.open_risers:
                path = replace(path, shared_riser=path.open_riser)
            for vertex, edge in stretch.steps:
                path = self.passing(edge, path)
                if edge.other(vertex) not in paths:
                    is_tee = edge.other(vertex) == stretch.end and path.open_riser == path.root not in self.open_risers
                    path = replace(path, open_riser=None) if is_tee else path
                    path = paths[edge.other(vertex)] = self.passing(edge.other(vertex), path)
        return paths
