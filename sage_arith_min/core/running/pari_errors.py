"""Telling the errors of PARI that a hard problem may cause from those that show a fault."""

from __future__ import annotations

from cypari2 import PariError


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
