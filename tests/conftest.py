"""Fixtures for all the tests."""

import random

import pytest
import sage.all  # noqa: F401  (must come before any other part of Sage)


@pytest.fixture
def rng(request):
    """Random numbers that depend on the test's name alone."""
    return random.Random(request.node.name)
