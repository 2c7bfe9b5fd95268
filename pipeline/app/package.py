"""The folder of results. It is written aside and then moved in, so it never holds half of a run, or two runs mixed."""

import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.model.design import EXIT_CODES
from pipeline.model.findings import Refusal, error
from pipeline.model.materials import Item

RESULT = "result.json"
FURTHER_COPIES = tuple(f"annotated-{number}.dxf" for number in range(2, 31))
FILES = (
    "review.html", "report.pdf", "drawing.pdf", "annotated.dxf", "plan-annotated.dxf", "prm.pdf", "prm.dxf", "bom.xlsx",
    "bom.csv", "scenario.toml", "simulation.pdf", "history.csv", "elements.csv", "nodes.csv", *FURTHER_COPIES, RESULT,
)  # fmt: skip
"""Every name that we write, and so the only ones that we ever remove."""
STAGING_PREFIX = ".gasiso-"


@dataclass(frozen=True)
class Result:
    """What a job gave. `data` is the content of result.json."""

    folder: Path
    files: tuple[Path, ...]
    data: dict[str, Any]
    _summary: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    _items: tuple[Item, ...] = field(default=(), repr=False)
    _prices: dict[str, float] = field(default_factory=dict, repr=False)

    @property
    def status(self) -> str:
        """ok, violations or unreadable."""
        return str(self.data["status"])

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.status]


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """An interrupt waits until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def spare_inputs(folder: Path, inputs: list[Path]) -> None:
    for path in inputs:
        if path.name.lower() in FILES and path.resolve().parent == folder.resolve():
            raise Refusal(error("output-is-input", file=str(path)))


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder on the same drive. If the job comes to nothing, no empty destination is left either."""
    folder.mkdir(parents=True, exist_ok=True)
    aside = Path(tempfile.mkdtemp(prefix=STAGING_PREFIX, dir=folder))
    try:
        yield aside
    finally:
        with _uninterrupted(), suppress(OSError):
            shutil.rmtree(aside, ignore_errors=True)
            folder.rmdir()


def publish(aside: Path, folder: Path, names: tuple[str, ...] = FILES) -> list[str]:
    """Removes the earlier files and moves the new ones in, the last of `names` last. Returns those held open elsewhere.

    Where there is such a file nothing is moved in, for it would stand among the new ones as if it were current.
    """
    held = []
    with _uninterrupted():
        for name in reversed(names):
            try:
                (folder / name).unlink(missing_ok=True)
            except OSError:
                held.append(name)
        for name in (name for name in names if not held and (aside / name).exists()):
            (aside / name).replace(folder / name)
    return held
