"""People's labels, and how to find a person by theirs."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np

from epiperc.arrays import Array


class Labels(Sequence[Any]):
    """A read-only list of labels that keeps millions of numbered people compact.

    With `text`, the values are whole numbers that stand for their own decimal spelling.
    """

    def __init__(self, values: Array | range, *, text: bool = False) -> None:
        self._values = values
        self._text = text

    @classmethod
    def of(cls, labels: Iterable[Hashable]) -> "Labels":
        return cls(np.fromiter(labels, dtype=object))

    def __len__(self) -> int:
        return len(self._values)

    @overload
    def __getitem__(self, at: int) -> Any: ...
    @overload
    def __getitem__(self, at: slice) -> list[Any]: ...
    def __getitem__(self, at: int | slice) -> Any:
        if isinstance(at, slice):
            return list(Labels(self._values[at], text=self._text))
        value = self._values[at]
        return (
            str(value) if self._text else value.item() if isinstance(value, np.generic) else value
        )

    def __iter__(self) -> Iterator[Any]:
        values = self._values if isinstance(self._values, range) else self._values.tolist()
        return map(str, values) if self._text else iter(values)

    def __repr__(self) -> str:
        return f"Labels({self[:5]}{', ...' if len(self) > 5 else ''})"

    def find(self, wanted: Iterable[Hashable]) -> Array:
        """The position of each label, or −1. A label also answers to its spelling: 7 to "7"."""
        wanted = list(wanted)
        spellings = set(map(str, wanted))
        near = [(at, label) for at, label in enumerate(self) if str(label) in spellings]
        exact = {label: at for at, label in near}
        spelt = {str(label): at for at, label in near}
        return np.array([exact.get(label, spelt.get(str(label), -1)) for label in wanted], np.intp)
