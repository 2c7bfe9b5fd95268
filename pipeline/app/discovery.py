"""Which files of a folder are jobs, and a destination for each that no other shares."""

import os
from collections import Counter
from functools import lru_cache
from pathlib import Path

from pipeline.app.inputs import DRAWING_SUFFIXES, TABLE_SUFFIXES, is_run_table
from pipeline.app.jobs import folder_name
from pipeline.app.package import FILES, RESULT
from pipeline.app.publishing import SUPERSEDED


def _is_litter(name: str) -> bool:
    """Lock, autosave and backup files that keep a drawing's suffix. The others, as .dwl and .bak, have their own."""
    stem = Path(name).stem.lower()
    return name[0] in ".~#" or stem.endswith(("_recover", "~", ".bak", ".tmp", "_backup"))


@lru_cache(maxsize=4096)
def _was_a_run_table(path: Path, size: int, modified_ns: int) -> bool:
    return is_run_table(path)


def _lists_runs(path: Path) -> bool:
    """A watcher asks every few seconds, so a file is opened only when it has changed."""
    try:
        state = path.stat()
    except OSError:
        return False
    return _was_a_run_table(path, state.st_size, state.st_mtime_ns)


def find_inputs(folder: Path, output: Path) -> list[Path]:
    """Drawings, and tables that have the headings of a run table, at any depth. Never our own output."""
    found, output = [], output.resolve()
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and Path(root, name).resolve() != output)
        folders[:] = [name for name in folders if name != SUPERSEDED or RESULT not in names]
        for path in (Path(root, name) for name in sorted(names) if not _is_litter(name)):
            is_ours = path.name in FILES and (RESULT in names or output in path.resolve().parents)
            suffix = path.suffix.lower()
            if not is_ours and (suffix in DRAWING_SUFFIXES or (suffix in TABLE_SUFFIXES and _lists_runs(path))):
                found.append(path)
    return found


def distinct_names(paths: list[Path]) -> list[str]:
    """The stem where it is unique; else with the folder's name, then the suffix, then a number. Case does not count."""
    names = list(map(folder_name, paths))
    for addition in (lambda path: path.resolve().parent.name, lambda path: path.suffix.lstrip(".")):
        rivals: dict[str, set[str]] = {}
        for name, path in zip(names, paths, strict=True):
            rivals.setdefault(name.lower(), set()).add(addition(path))
        names = [
            f"{name}-{addition(path)}" if len(rivals[name.lower()]) > 1 else name
            for name, path in zip(names, paths, strict=True)
        ]
    taken, seen = {name.lower() for name in names}, Counter[str]()
    for index, name in enumerate(names):
        seen[name.lower()] += 1
        if seen[name.lower()] > 1:
            names[index] = next(
                f"{name}-{n}" for n in range(2, 2 * len(names) + 3) if f"{name}-{n}".lower() not in taken
            )
            taken.add(names[index].lower())
    return names
