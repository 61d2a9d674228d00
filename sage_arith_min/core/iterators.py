"""Iterators over families that are costly to list, or too large."""

from __future__ import annotations

from itertools import count, zip_longest
from typing import Iterable, Iterator, TypeVar

Item = TypeVar("Item")


class Remembered(Iterable[Item]):
    """An iterator that can be run through many times, and is only advanced when it must be."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._items = iter(items)
        self._seen: list[Item] = []

    def __iter__(self) -> Iterator[Item]:
        for position in count():
            if position == len(self._seen):
                try:
                    self._seen.append(next(self._items))
                except StopIteration:
                    return
            yield self._seen[position]


def in_turn(sources: Iterable[Iterable[Item]]) -> Iterator[Item]:
    """Take from each source in turn, so that a huge family does not hide the rest."""
    return (item for row in zip_longest(*sources) for item in row if item is not None)
