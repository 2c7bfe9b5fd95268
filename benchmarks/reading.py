"""Counts how generated drawings in mixed habits are read: right, refused or wrong.

Usage, from the checkout: python -m benchmarks.reading [FIRST_SEED [COUNT]]
"""

import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.generator.drafter import generate
from tests.generator.habits import random_habits
from tests.generator.judge import verdict


def judge(seed: int) -> tuple[str, bool]:
    """With whether the walls under the pipe are drawn just as it is."""
    habits = random_habits(random.Random(seed))
    return verdict(*generate(habits, seed), habits), habits.clutter and habits.pipe == "not"


def main(first: int = 900_000, count: int = 1500) -> None:
    with ProcessPoolExecutor() as pool:
        verdicts = list(pool.map(judge, range(first, first + count), chunksize=20))
    print("all:", dict(Counter(name for name, _ in verdicts)))
    print("walls drawn like the pipe:", dict(Counter(name for name, alike in verdicts if alike)))
    print("wrong seeds:", [seed for seed, (name, _) in enumerate(verdicts, first) if name == "wrong"])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
