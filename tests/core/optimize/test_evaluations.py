import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmo_core as mmo
from mmo_core.optimize.constraints_and_units import AdaptedProblem
from mmo_core.optimize.evaluations import Evaluations, Ledger
from mmo_core.optimize.rounding import RoundedProblem


@given(st.lists(st.integers(1, 40), min_size=1, max_size=12))
def test_a_ledger_finds_every_point_however_its_arrays_have_grown(batch_sizes):
    rng = np.random.default_rng(1)
    points = rng.random((sum(batch_sizes), 3))
    ledger = Ledger()
    for batch in np.split(points, np.cumsum(batch_sizes)[:-1]):
        ledger.enter(batch, Evaluations(10 * batch, batch[:, :2] + 1, -batch[:, :1]))

    shuffled = rng.permutation(points)
    found = ledger.look_up(shuffled)
    assert np.array_equal(found.X, 10 * shuffled)
    assert np.array_equal(found.F, shuffled[:, :2] + 1)
    assert np.array_equal(found.G, -shuffled[:, :1])
    assert np.array_equal(ledger.entries.X, 10 * points)
    with pytest.raises(ValueError, match="never evaluated"):
        ledger.look_up(shuffled + 1)


def fails_on_the_left(x):
    if x[0] < 0.3:
        raise RuntimeError("no solution")
    return x[0], 1 - x[0] + x[1]


def problem_that_fails(**options):
    return mmo.Problem(
        fails_on_the_left,
        [0, 0],
        [1, 4],
        n_obj=2,
        vectorized=False,
        constraints=lambda x: [x[1] - 3],
        on_failure="infeasible",
        **options,
    )


def test_a_failed_call_has_unknown_constraints_whatever_is_evaluated_with_it_or_after_it():
    """A 0 there would put the point on the constraint's border, and mislead a descent or a model."""
    metered = AdaptedProblem(problem_that_fails(), 100, normalize=False)
    first = np.array([[0.1, 1]])
    mixed = np.array([[0.2, 1], [0.5, 1]])
    last = np.array([[0.25, 1]])
    for X in (first, mixed, last):
        metered.evaluate(X)
    G = metered.true_rows(np.vstack([first, mixed, last])).G
    assert np.array_equal(G.ravel(), [np.nan, np.nan, -2, np.nan], equal_nan=True)


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize(("kind", "kinds"), [(AdaptedProblem, None), (RoundedProblem, ["real", "integer"])])
def test_true_values_can_be_shown_later_as_evaluate_would_have_shown_them(kind, kinds, normalize):
    rng = np.random.default_rng(1)
    metered = kind(problem_that_fails(kinds=kinds), 1000, normalize)
    metered.evaluate(metered.sample(30, rng))
    X = metered.sample(200, rng)

    true_F, G = metered.evaluate_true(X)
    assert metered.spent == 230
    assert np.array_equal(metered.shown_values(X, true_F, G), metered.evaluate(X))
