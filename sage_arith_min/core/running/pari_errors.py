"""Telling the errors of PARI that a hard problem may cause from those that show a fault."""

from __future__ import annotations

from typing import Callable, TypeVar

from cypari2 import PariError

Result = TypeVar("Result")

#: Bits to try in turn. PARI's default is too low for ordinary curves.
_PRECISIONS = 192, 640, 2560


def _name(error: PariError) -> str:
    """Return its name in PARI's manual. Its number differs from one version to the next."""
    data = error.errdata()
    return "" if data is None else str(data.errname())


def lacks_precision(error: PariError) -> bool:
    """Return whether more bits may help. Rounding can also make a number or matrix singular."""
    if _name(error) == "e_INV":
        return error.errdata().component(2).bitprecision().type() != "t_INFINITY"
    return _name(error) == "e_PREC"


def lacks_memory(error: PariError) -> bool:
    """Return whether PARI's stack, or the machine's memory, is used up."""
    return _name(error) in ("e_STACK", "e_STACKTHREAD", "e_MEM")


def precisely(compute: Callable[[int], Result]) -> Result:
    """Call a function of the number of bits, with more of them if PARI says that it needs more."""
    for bits in _PRECISIONS[:-1]:
        try:
            return compute(bits)
        except PariError as error:
            if not lacks_precision(error):
                raise
    return compute(_PRECISIONS[-1])
