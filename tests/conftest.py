"""Fixtures for all the tests, and the marker that puts some cases of a test in the slow tier."""

import random
from fnmatch import fnmatchcase

import pytest
import sage.all  # noqa: F401  (must come before any other part of Sage)


@pytest.fixture
def rng(request):
    """Random numbers that depend on the test's name alone."""
    return random.Random(request.node.name)


@pytest.hookimpl(hookwrapper=True)
def pytest_pycollect_makeitem():
    """Under ``slow_except(*patterns)``, mark as slow each case whose id matches no pattern."""
    cases = (yield).get_result()
    marker = isinstance(cases, list) and cases and cases[0].get_closest_marker("slow_except")
    if not marker:
        return
    slow = set(cases)
    for pattern in marker.args:
        quick = {case for case in cases if fnmatchcase(case.callspec.id, pattern)}
        if not quick:
            raise ValueError(f"no case of {cases[0].originalname} matches {pattern!r}")
        slow -= quick
    for case in slow:
        case.add_marker("slow")
