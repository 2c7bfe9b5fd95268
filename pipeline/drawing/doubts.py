"""Findings about texts that cannot be shown for certain."""

import re

from pipeline.drawing.primitives import Text
from pipeline.model.findings import Finding, error, warning

_FIGURE = re.compile(r"[\d#] ?(?!m[²2])[^\W\d_]{1,4}[³3]?\b")


def states_figure(words: str) -> bool:
    """A number with a unit, other than the area of a room."""
    return bool(_FIGURE.search(words))


def doubt(code: str, text: Text, **values: object) -> Finding:
    """An error if the text states a figure, on which a result could rest."""
    return (error if states_figure(text.text) else warning)(code, text.source, text=text.text, **values)
