"""Make the synthetic school: `school.csv` and `school_people.csv`. Nobody in it is real.

python examples/make_school.py [FOLDER]
"""

import argparse
import csv
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from pathlib import Path

SEED = 2007
YEARS, CLASSES_IN_YEAR, PUPILS_IN_CLASS, PUPILS_AT_TABLE = 4, 5, 24, 3

Meeting = tuple[str, str, int]
"""Two people, and the minutes a day that they spend close together."""


class School:
    """Pupils in classes and years, with a teacher for each class."""

    def __init__(self, seed: int) -> None:
        # Of Python's random functions, only this one gives the same numbers in every release.
        self.random = random.Random(seed).random
        self.classes: dict[str, list[str]] = {}
        self.group: dict[str, str] = {}
        for year in range(1, YEARS + 1):
            for letter in "ABCDEFGH"[:CLASSES_IN_YEAR]:
                name = f"{year}{letter}"
                pupils = [f"pupil-{name}-{n:02}" for n in range(1, PUPILS_IN_CLASS + 1)]
                self.classes[f"teacher-{name}"] = pupils
                self.group |= dict.fromkeys(pupils, f"year-{year}")
        self.pupils = list(self.group)
        self.group |= dict.fromkeys(self.classes, "teachers")
        self.sociability = {pupil: self.between(1, 4) * self.between(1, 4) for pupil in self.pupils}

    def between(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def friendships(self, pupils: Sequence[str], friends: float) -> Iterator[Meeting]:
        """About this many friends each among these pupils, and more for the sociable."""
        total = sum(self.sociability[pupil] for pupil in pupils)
        scale = friends * len(pupils) / total**2
        for one, other in combinations(pupils, 2):
            if self.random() < scale * self.sociability[one] * self.sociability[other]:
                yield one, other, self.between(10, 60)

    def meetings(self) -> Iterator[Meeting]:
        for teacher, pupils in self.classes.items():
            for first in range(0, len(pupils), PUPILS_AT_TABLE):
                for one, other in combinations(pupils[first : first + PUPILS_AT_TABLE], 2):
                    yield one, other, self.between(20, 50)
            yield from ((teacher, pupil, self.between(5, 20)) for pupil in pupils)
            yield from self.friendships(pupils, friends=2)
        for year in range(1, YEARS + 1):
            pupils = [pupil for pupil in self.pupils if self.group[pupil] == f"year-{year}"]
            yield from self.friendships(pupils, friends=3)
        yield from self.friendships(self.pupils, friends=2)
        for one, other in combinations(self.classes, 2):
            if self.random() < 0.25:
                yield one, other, self.between(10, 40)


def write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the synthetic school's two files.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)

    school = School(SEED)
    minutes: Counter[tuple[str, str]] = Counter()
    for one, other, length in school.meetings():
        minutes[one, other] += length
    contacts = [(*pair, length) for pair, length in sorted(minutes.items())]
    write(folder / "school.csv", ("source", "target", "minutes"), contacts)
    write(folder / "school_people.csv", ("id", "group"), school.group.items())


if __name__ == "__main__":
    main()
