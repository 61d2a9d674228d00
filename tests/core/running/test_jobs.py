"""Which errors of a long call are a difficulty, and which a fault; and the deadline in force."""

from functools import partial

import pytest
from cypari2 import PariError
from sage.all import (
    pari,
)

from sage_arith_min import (
    examples,
)
from sage_arith_min.core.running import jobs
from sage_arith_min.core.running.deadline import NEVER, Deadline
from sage_arith_min.core.running.pari_errors import precisely

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_only_a_lack_of_precision_or_memory_is_out_of_reach():
    def attempts(code):
        tried = []
        with pytest.raises((PariError, jobs.OutOfReach)) as caught:
            compute = partial(precisely, lambda bits: tried.append(bits) or pari(code))
            jobs.run(compute, load=jobs.QUICK, deadline=NEVER)
        return caught.type, len(tried)

    assert attempts("truncate(1.e100)") == attempts("1/0.") == (jobs.OutOfReach, 3)
    assert attempts("vector(10^11)") == (jobs.OutOfReach, 1)
    assert attempts("1/0") == attempts("[1, 2] * [3, 4]") == (PariError, 1)


def test_simplifying_obeys_the_deadline_in_force():
    with Deadline(1e-9).in_force(), pytest.raises(TimeoutError):
        examples.wuthrich().simplify()
    assert examples.wuthrich().simplify().level(2) == 0
