"""What a stage has to tell the user, before it is put into a language."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Point = tuple[float, float]
Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Phrase:
    """A key of the translation tables with the values for its placeholders, which may be phrases too."""

    key: str
    values: Mapping[str, object] = field(default_factory=dict)


def phrase(key: str, /, **values: object) -> Phrase:
    return Phrase(key, values)


@dataclass(frozen=True)
class Source:
    """The entity or table row that a fact was read from."""

    handle: str | None = None
    at: Point | None = None
    text: str = ""
    sheet: int = 0
    """Which of the job's sheets `at` is on: the model spaces and layouts of its files, counted in order."""


@dataclass(frozen=True)
class Finding:
    """An error, warning or note. Its message is the translation `finding.<code>`."""

    severity: Severity
    code: str
    values: Mapping[str, object] = field(default_factory=dict)
    handle: str | None = None
    at: Point | None = None
    sheet: int = 0


def _finding(severity: Severity, code: str, where: Source | None, values: Mapping[str, object]) -> Finding:
    where = where or Source()
    return Finding(severity, code, values, where.handle, where.at, where.sheet)


def error(code: str, where: Source | None = None, /, **values: object) -> Finding:
    return _finding("error", code, where, values)


def warning(code: str, where: Source | None = None, /, **values: object) -> Finding:
    return _finding("warning", code, where, values)


def note(code: str, where: Source | None = None, /, **values: object) -> Finding:
    return _finding("note", code, where, values)


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


class Refusal(Exception):
    """The job cannot go on. The findings say why and where."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings
