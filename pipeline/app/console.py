"""What the commands print."""

import sys
import textwrap
from typing import Any

import click

from pipeline.app.package import Result
from pipeline.documents.language import Language
from pipeline.documents.tables import Table

_COLORS = {"error": "red", "warning": "yellow", "note": None, "ok": "green", "violations": "red", "unreadable": "red"}
_PRINTED_FINDINGS = 25
_PLAIN = str.maketrans({"Δ": "d", "→": "->", "≥": ">=", "≤": "<=", "√": "sqrt", "−": "-"})


def echo(text: str = "", color: str | None = None, err: bool = False) -> None:
    """Text from a drawing cannot steer the terminal, and what the console's code page lacks is replaced."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "ascii"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_PLAIN).encode(encoding, "replace").decode(encoding)
    click.secho(text, fg=color, err=err)


def language_of(result: Result) -> Language:
    return Language(result.data.get("language", "en"), result.data.get("rules", ""))


def print_findings(findings: list[dict[str, Any]], say: Language, limit: int | None = _PRINTED_FINDINGS) -> None:
    for finding in findings[:limit]:
        place = [", ".join(f"{round(value, 2):.10g}" for value in finding["at"])] if finding["at"] else []
        place += [f"#{finding['handle']}"] if finding["handle"] else []
        where = f" [{' '.join(place)}]" if place else ""
        severity = finding["severity"]
        echo(
            f"  {say(f'severity.{severity}')}: {finding['message']}{where}", _COLORS[severity], err=severity == "error"
        )
    if limit and len(findings) > limit:
        echo(f"  {say('legend.more', count=len(findings) - limit)}")


def print_result(name: str, result: Result) -> None:
    say = language_of(result)
    state = say(f"console.simulation-{result.status}") if "elements" in result.data else result.data["verdict"]
    echo(f"{name}: {state}", _COLORS[result.status])
    for label, text in result._summary:
        echo(f"  {label}: {text}")
    print_findings(result.data["findings"], say)
    if result.files:
        echo(f"  {say('web.files')}: {result.folder}")
        echo(
            textwrap.fill(
                ", ".join(path.name for path in result.files), 100, initial_indent="    ", subsequent_indent="    "
            )
        )


def print_table(table: Table, say: Language) -> None:
    rows = [[column.heading.replace("\n", " ") for column in table.columns], *table.texts(say)]
    widths = [max(len(row[at]) for row in rows) for at in range(len(table.columns))]
    numeric = [column.decimals is not None for column in table.columns]
    lines = [
        "  ".join(t.rjust(w) if n else t.ljust(w) for t, w, n in zip(row, widths, numeric, strict=True)).rstrip()
        for row in rows
    ]
    echo("\n" + "\n".join(lines))
