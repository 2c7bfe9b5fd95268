"""Bounds on the detail of a plot, so that its cost follows what can be seen."""

from dataclasses import dataclass

MAX_STROKES_EACH = 20_000
"""Of the pattern of one hatch or the dashes of one line. Beyond it a hatch is a tint, and a line is continuous."""
MAX_STROKES = 500_000
"""Of all patterns and dashes of one plot."""
WORD_IN_STROKES = 10
"""What a word of a linetype counts for."""
FINEST_H = 0.08
"""In text heights. A pattern that repeats within this is a tint or a continuous line on paper, and is drawn as one."""
CURVE_ERROR_H = 0.02
"""How far a chord may lie from its curve, in text heights."""
MAX_NESTING = 40
MAX_VISITS = 4_000_000
"""Entities of one plot, where each viewport goes through the whole model again."""


@dataclass
class Allowance:
    h: float
    """The drawing's text height."""
    strokes: float = MAX_STROKES
    simplified: int = 0

    def grants(self, strokes: float) -> bool:
        if strokes <= min(MAX_STROKES_EACH, self.strokes):
            self.strokes -= strokes
            return True
        self.simplified += 1
        return False
