"""Puts a package into its folder. It is written aside and moved in, so the folder never mixes two runs.

Nothing of the user's is lost. The files of one run all get the same time of modification, so one that differs has been
saved since: it goes to `superseded/edited-<time>`. A design that gives way to a refusal goes to `superseded/last-good`.
"""

import os
import secrets
import shutil
import signal
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from pipeline.app.package import FILES, stored_result

STAGING_PREFIX = ".gasiso-"
SUPERSEDED = "superseded"
LAST_GOOD = Path(SUPERSEDED, "last-good")
_COARSEST_CLOCK_S = 2
"""That of a FAT drive."""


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


@contextmanager
def _locked(aside: Path) -> Iterator[None]:
    """SQLite's is the one file lock of the standard library that works everywhere. It ends with its process."""
    with closing(sqlite3.connect(aside / "lock", timeout=0)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        yield


def _clear_leftovers(folder: Path) -> None:
    """Of runs that were killed."""
    for aside in (path for path in folder.glob(f"{STAGING_PREFIX}*") if path.is_dir() and not path.is_symlink()):
        with suppress(sqlite3.Error):
            with _locked(aside):
                pass
            shutil.rmtree(aside, ignore_errors=True)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder on the same drive. If the job comes to nothing, no empty destination is left either."""
    folder.mkdir(parents=True, exist_ok=True)
    _clear_leftovers(folder)
    aside = folder / f"{STAGING_PREFIX}{secrets.token_hex(4)}"
    aside.mkdir()  # not mkdtemp: on Windows, files that are moved out of its folder stay closed to everyone else
    try:
        with ExitStack() as held:
            with suppress(sqlite3.Error):  # some network drives have no locks
                held.enter_context(_locked(aside))
            yield aside
    finally:
        with _uninterrupted(), suppress(OSError):
            shutil.rmtree(aside, ignore_errors=True)
            folder.rmdir()


def edited_files(folder: Path, names: tuple[str, ...] = FILES) -> list[str]:
    """Those that were saved after their run. The last of `names` is the reference, unless it differs from all."""
    times = {name: (folder / name).stat().st_mtime_ns for name in names if (folder / name).is_file()}
    others = [name for name in times if name != names[-1]]
    edited = [name for name in others if times[name] != times.get(names[-1])]
    return list(times) if len(edited) > 1 and edited == others else edited


def _move(names: list[str], source: Path, target: Path) -> list[str]:
    """Returns those that are held open elsewhere."""
    held = []
    for name in names:
        try:
            target.mkdir(parents=True, exist_ok=True)
            (source / name).replace(target / name)
        except OSError:
            held.append(name)
    with suppress(OSError):
        target.rmdir()
        target.parent.rmdir()
    return held


def _remove(names: list[str], folder: Path) -> list[str]:
    held = []
    for name in names:
        try:
            (folder / name).unlink(missing_ok=True)
        except OSError:
            held.append(name)
    return held


def _for_edited(folder: Path) -> Path:
    stamp = time.strftime("edited-%Y-%m-%d-%H%M%S")
    paths = (folder / SUPERSEDED / (f"{stamp}-{number}" if number > 1 else stamp) for number in range(1, 10_000))
    return next(path for path in paths if not path.exists())


def _clear(source: Path, folder: Path, names: tuple[str, ...]) -> list[str]:
    """Empties a package, and keeps what was edited."""
    edited = edited_files(source, names)
    held = _remove([name for name in reversed(names) if name not in edited], source)
    return held + (_move(edited, source, _for_edited(folder)) if edited else [])


def withdraw(folder: Path, names: tuple[str, ...] = FILES, keep: bool = False) -> list[str]:
    """Takes the earlier files away; with `keep`, a design goes to `last-good`. Returns those held open elsewhere."""
    with _uninterrupted():
        is_a_design = names != FILES or stored_result(folder).get("status") in ("ok", "violations")
        present = [name for name in reversed(names) if (folder / name).is_file()]
        if not (keep and is_a_design and present):
            return _clear(folder, folder, names)
        is_in_the_way = _clear(folder / LAST_GOOD, folder, names)
        target = _for_edited(folder) if is_in_the_way else folder / LAST_GOOD
        return _move(present, folder, target) + [name for name in names if (folder / name).is_dir()]


def _is_held(path: Path) -> bool:
    """Windows refuses to rename a file that Excel or CAD has open, even to its own name."""
    try:
        path.rename(path)
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return path.is_dir()


def publish(aside: Path, folder: Path, names: tuple[str, ...] = FILES, is_a_design: bool = True) -> list[str]:
    """Replaces the earlier files, the last of `names` last. Returns those held open elsewhere.

    Where there is such a file nothing is moved in, for it would stand among the new ones as if it were current.
    """
    with _uninterrupted():
        will_fail = any(_is_held(folder / name) for name in names)
        held = withdraw(folder, names, keep=will_fail or not is_a_design)
        stamp_s = (int(time.time()) // _COARSEST_CLOCK_S - 1) * _COARSEST_CLOCK_S
        for name in (name for name in names if not held and (aside / name).exists()):
            with suppress(OSError):  # the files then only look edited, and are kept
                os.utime(aside / name, (stamp_s, stamp_s))
            (aside / name).replace(folder / name)
    return held
