"""The first solutions of a system of equations, for the command ``solve``."""

from __future__ import annotations

import warnings
from itertools import islice
from typing import NamedTuple

from ..core.running.interrupts import release
from ..equations.solutions import rational_solutions

#: How many solutions the command gives, unless it is asked for another number.
COUNT = 10


class Solutions(NamedTuple):
    """Some solutions, each from the names of the variables to their values."""

    found: list[dict[str, str]]
    #: Why some may be missing. It is empty if there is no such doubt.
    shortfall: str
    is_interrupted: bool

    def written(self) -> str:
        """Return the solutions as a list on one line."""
        each = (", ".join(f"{x} = {value}" for x, value in s.items()) for s in self.found)
        return "[" + ", ".join(f"[{solution}]" for solution in each) + "]"


def first_solutions(equations: str, count: int, timeout: float | None) -> Solutions:
    """Return at most ``count`` solutions, in order of height. Ctrl-C keeps those that are found."""
    found, is_interrupted = [], False
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            for solution in islice(rational_solutions(equations, timeout=timeout), count):
                found.append({str(x): str(value) for x, value in solution.items()})
        except KeyboardInterrupt as interrupt:
            release(interrupt)
            is_interrupted = True
    doubts = [str(warning.message) for warning in caught if warning.category is UserWarning]
    doubts += ["interrupted"] if is_interrupted else []
    return Solutions(found, "; ".join(dict.fromkeys(doubts)), is_interrupted)
