"""What the rest of the job tells a view: its notes, its legend, and the names that its tables use."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeline.model.settings import ReadingHints
from pipeline.topology.text.building import BuildingNotes
from pipeline.topology.text.levels import Height
from pipeline.topology.text.names import Names
from pipeline.topology.view.scene.drafting import Drafting
from pipeline.topology.view.scene.legend import Legend

NO_MARK = ""
"""Stands for the mark of a continuation that has none, if the job has only one such."""


@dataclass(frozen=True)
class Context:
    hints: ReadingHints = ReadingHints()
    mark: str | None = None
    """The decimal mark."""
    legend: Legend = Legend()
    drafting: Drafting = Drafting()
    """What the notes and the title block say."""
    building: BuildingNotes = BuildingNotes()
    floor_levels_m: Mapping[int, float] = field(default_factory=dict)
    names: Names = Names()
    port_heights: Mapping[str, Height] = field(default_factory=dict)
    """Where plans send the pipe on, by the mark."""
    riser_marks: frozenset[str] = frozenset()
    """The codes that some view calls those of risers."""
    is_only_view: bool = True
    has_title_block: bool = False

    @property
    def has_rises(self) -> bool:
        """A table gives them, or a note says that there are none. So the view need not show them."""
        return self.names.has_rises or self.building.is_all_level
