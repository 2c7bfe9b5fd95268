"""What is known of one edge."""

from dataclasses import dataclass

from pipeline.model.findings import Source
from pipeline.model.network import Vector


@dataclass(frozen=True, slots=True)
class Measure:
    direction: Vector | None
    """From the edge's `a` to its `b`."""
    drawn: float
    """In drawing units, foreshortening undone."""
    length_m: float | None = None
    sources: tuple[Source, ...] = ()
    scaled: bool = False
    levelled: bool = False
    """Level marks give its rise."""
    is_asked: bool = False

    @property
    def slope(self) -> float | None:
        return self.direction[2] if self.direction else None

    @property
    def is_oblique(self) -> bool:
        return self.slope is not None and 0.1 < abs(self.slope) < 0.9

    @property
    def is_vertical(self) -> bool:
        return self.slope is not None and abs(self.slope) > 0.99
