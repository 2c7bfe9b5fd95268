"""The codes that a drawing names."""

import re
from collections.abc import Sequence

from pipeline.model.network import NamedCode
from pipeline.topology.text.notes import Sentence
from pipeline.topology.text.words import data


def find_codes(texts: Sequence[Sentence]) -> tuple[tuple[NamedCode, ...], str | None]:
    """With the rule set that they call for. A bare number counts only where a text also says NBR."""
    numbered = [text for text in texts if re.search(r"\d\d|ifgc", text.folded)]
    codes, chosen = [], None
    for row in data("codes")["code"]:
        expression = re.compile(rf"(?<![\d.,])(?:{row['words']})(?!\d)")
        naming = [text for text in numbered if expression.search(text.folded)]
        naming = [text for text in naming if not row["name"].startswith("NBR") or re.search("nbr|abnt", text.folded)]
        if naming:
            codes.append(NamedCode(row["name"], row.get("rules"), naming[0].source))
            chosen = chosen or row.get("rules") or row.get("nearest")
    return tuple(codes), chosen
