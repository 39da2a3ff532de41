"""A noisy function is noticed, and its answer has fair values."""

import numpy as np
import pytest
from support import two_wells

import mmo_core as mmo

BOX = [-2, -1], [2, 1]


def noisy(deviations, seed=0):
    rng = np.random.default_rng(seed)
    return mmo.Problem(lambda X: two_wells(X) + rng.normal(0, deviations, (len(X), 2)), *BOX)


@pytest.mark.parametrize("algorithm", ["sieve", "nsga2", "hrea", "mmoea_dc", "mo_ring_pso_scd"])
@pytest.mark.parametrize("max_evals", [500, 5000])
def test_the_values_are_not_the_lucky_ones(algorithm, max_evals):
    result = mmo.minimize(noisy(0.1), algorithm, max_evals=max_evals, seed=1)
    errors = (result.F - two_wells(result.X)) / result.noise
    assert result.n_evals <= max_evals
    assert abs(errors.mean()) < 3 / np.sqrt(errors.size) and 0.6 < errors.std() < 1.4


def test_an_exact_objective_keeps_its_bits_and_the_noise_is_saved(tmp_path):
    result = mmo.minimize(noisy([0, 0.05]), seed=1)
    result.save(tmp_path / "result.npz")
    assert np.array_equal(result.F[:, 0], two_wells(result.X)[:, 0]) and result.noise[0] == 0 < result.noise[1]
    assert np.array_equal(mmo.load_result(tmp_path / "result.npz").noise, result.noise)


@pytest.mark.parametrize(
    "f",
    [
        two_wells,
        lambda X: two_wells(X).astype(np.float32),
        lambda X: two_wells(X).round(2),
        lambda X: two_wells(X) + 1e9,
        lambda X: two_wells(X) + 1 / (X[:, :1] + 2.0001) ** 4,
        lambda X: np.exp(20 * two_wells(X)),
    ],
)
def test_an_exact_function_is_not_taken_for_a_noisy_one(f):
    problem = mmo.Problem(f, *BOX)
    assert all(mmo.minimize(problem, "nsga2", max_evals=300, pop_size=60, seed=s).noise is None for s in range(100))
