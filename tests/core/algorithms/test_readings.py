"""Settings that follow another reading of a paper, or another program, on cases worked by hand."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import mmo_core as mmo
from mmo_core.algorithms.mmode_ap import global_and_local
from mmo_core.algorithms.spea2.yarpiz import children_of, next_archive
from mmo_core.parts import pareto_rank
from mmo_core.parts.run import MeteredProblem


def test_yarpiz_thins_all_at_once_so_both_of_a_close_pair_go():
    f1 = np.array([0, 0.3, 0.5, 0.51, 0.75, 1])
    keep, _ = next_archive(np.c_[f1, 1 - f1], 4)
    assert keep.tolist() == [0, 1, 4, 5]


def test_yarpiz_measures_density_in_standard_deviations_and_counts_the_point_itself():
    F = np.random.default_rng(0).random((16, 2)) * [1, 1000]
    keep, fitness = next_archive(F, 8)
    standardised = F / F.std(axis=0)
    fourth_with_itself = np.sort(cdist(standardised, standardised), axis=1)[:, 3]
    assert fitness % 1 == pytest.approx(1 / (2 + fourth_with_itself[keep]))


def test_yarpiz_makes_seven_children_of_ten_by_crossover():
    problem = MeteredProblem(mmo.get_problem("MMF1"), 100)
    X = np.tile([2.0, 0.0], (1000, 1))
    children = children_of(X, np.zeros(1000), problem, np.random.default_rng(0))
    assert np.allclose(children[:700], X[:700])
    assert (children[700:] - X[700:]).std() == pytest.approx(0.2 * 2, rel=0.1)


@pytest.mark.parametrize("pop_size", [4, 5, 21])
def test_yarpiz_answers_with_a_first_front_and_spends_the_budget(pop_size):
    result = mmo.minimize("MMF1", "spea2", version="yarpiz", pop_size=pop_size, max_evals=50 * pop_size, seed=1)
    assert result.n_evals == 50 * pop_size and not pareto_rank(result.F).any()


def test_eq_7_with_the_ranges_of_the_front():
    # All three span 1 by 1, and the front 1 by 0.01. The third is 0.99 from it: within 1, but not within 0.1.
    X = np.array([[0, 0], [1, 0.01], [1, 1]])
    F = np.array([[0.0, 1], [1, 0], [2, 2]])
    assert global_and_local(X, F, 1, "archive")[1].tolist() == []
    assert global_and_local(X, F, 1, "front")[1].tolist() == [2]
