"""What Sieve promises, on its development problems."""

from functools import partial
from unittest import mock

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import mmo_core as mmo
from mmo_compendium.leagues.sifted import sifted
from mmo_compendium.user.listing import listing
from mmo_core.algorithms import CATALOGUE, label
from mmo_core.algorithms.sieve import Parts, sieve_of
from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.scouting import Scouts
from mmo_core.algorithms.sieve.threads import blas
from mmo_core.indicators import gdx, igd, sets_reached
from mmo_core.problems.scattered import scattered_problem

pytestmark = pytest.mark.filterwarnings("error")


def igdx(result):
    return igd(result.X, result.problem.reference().X)


def test_it_is_the_default():
    assert np.array_equal(mmo.minimize("MMF1", seed=1).X, mmo.minimize("MMF1", "sieve", seed=1).X)


def test_it_is_labelled_and_listed():
    assert label("sieve") == "Sieve (ours, not peer reviewed)" and label("sieve") in listing("algorithms")


@pytest.mark.parametrize("widen", [1, 15])
def test_it_finds_scattered_sets_and_little_else(widen):
    problem = scattered_problem(6, 4, widen, seed=1001)
    X = mmo.minimize(problem, "sieve", pop_size=200, seed=1001).X
    assert sets_reached(X, problem) == 4 and gdx(X, problem) < 0.05


@pytest.mark.parametrize(("tolerance", "sets"), [(0.5, 3), (0.02, 2)])
def test_the_tolerance_decides_on_local_sets(tolerance, sets):
    result = mmo.minimize("IDMPM2T3_e", "sieve", seed=1001, tolerance=tolerance)
    assert sets_reached(result.X, result.problem) == sets


def test_one_set_comes_back_without_strays():
    result = mmo.minimize("ZDT1", "sieve", pop_size=200, max_evals=30_000, seed=1001)
    front = result.problem.reference().F
    assert igd(result.F, front) < 0.02 and igd(front, result.F) < 0.02


@pytest.mark.parametrize("part", Parts._fields)
def test_each_part_can_be_switched_off(part):
    pop_size, max_evals = (40, 200) if part == "model" else (100, 5000)
    name = "MMF1" if part == "covering" else "MMF10"
    run = partial(mmo.minimize, name, pop_size=pop_size, max_evals=max_evals, seed=1001)
    assert not np.array_equal(run("sieve").X, run(partial(sieve_of, parts=Parts(**{part: False}))).X)


@pytest.mark.parametrize("name", ["MMF4", "CMMF5"])
@pytest.mark.parametrize("key", ["hrea", "random_search"])
def test_the_archive_and_last_step_fit_around_another_search(key, name):
    run = partial(mmo.minimize, name, pop_size=50, max_evals=5000, seed=1001, normalize=True)
    result = run(partial(sifted, search=CATALOGUE[key].function))
    assert len(result.X) <= 50 and result.n_evals <= 5000 and igdx(result) < igdx(run(key))
    assert np.array_equal(result.F, result.problem.evaluate(result.X))


@pytest.mark.parametrize(("n_var", "max_evals"), [(2, 2200), (3, 2500), (20, 5000)])
def test_scouts_run_on_a_small_budget_too(n_var, max_evals):
    def f(X):
        return np.c_[X[:, 0], 1 - X[:, 0]] + 50 * np.sin(9 * X).sum(axis=1, keepdims=True) ** 2

    run = partial(mmo.minimize, mmo.Problem(f, [0] * n_var, [1] * n_var), pop_size=20, max_evals=max_evals, seed=1001)
    with mock.patch.object(Scouts, "_walk", autospec=True, side_effect=Scouts._walk) as walk:
        run(tolerance=0)
    assert walk.called


@pytest.mark.parametrize(
    ("part", "name", "max_evals"),
    [
        ("scouts", "ZDT1", 1600),  # no walk in 30 variables would arrive
        ("diving", "ZDT1", 1600),  # one dive would need too many calls
        ("model", "MMF10", 5000),  # the searches do as well by then
    ],
)
def test_a_part_stays_out_where_it_cannot_pay(part, name, max_evals):
    run = partial(mmo.minimize, name, pop_size=50, max_evals=max_evals, seed=1001)
    assert np.array_equal(run("sieve").X, run(partial(sieve_of, parts=Parts(**{part: False}))).X)


@pytest.mark.parametrize("max_evals", [500, 2000, 10_000])
def test_the_function_gets_batches_that_workers_can_share(max_evals):
    inner = mmo.get_problem("ZDT1")
    batch_sizes = []

    def f(X):
        batch_sizes.append(len(X))
        return inner.evaluate(X)

    mmo.minimize(mmo.Problem(f, inner.lower, inner.upper), max_evals=max_evals, seed=1001)
    assert np.mean(batch_sizes) >= 10


def test_the_archive_grows_for_a_large_answer_only_at_the_end():
    """Each step's time is in proportion to the archive's size."""
    sizes = []
    survey = Archive.survey

    def noting_the_size(archive, *arguments):
        survey(archive, *arguments)
        sizes.append(archive.alive.sum())

    with mock.patch.object(Archive, "survey", noting_the_size):
        result = mmo.minimize("MMF1", pop_size=1200, max_evals=40_000, seed=1001)
    assert max(sizes[: len(sizes) // 2]) < 2 * 1200 and sizes[-1] > 2.5 * 1200
    a_third_as_large = mmo.minimize("MMF1", pop_size=400, max_evals=40_000, seed=1001)
    assert len(result.X) == 1200 and igdx(result) < igdx(a_third_as_large) / 2


def test_a_large_answer_on_a_small_budget_still_has_its_local_set():
    result = mmo.minimize("MMF11", pop_size=200, max_evals=1000, seed=1001)
    assert sets_reached(result.X, result.problem) == 2
    assert result.summary().query("local").untested.all()  # the model has judged it, and no descent


def blas_threads():
    return [library.num_threads for library in blas().lib_controllers]


@pytest.mark.parametrize("max_evals", [300, 8000])
def test_the_answer_does_not_depend_on_the_threads_and_the_function_keeps_its_own(max_evals):
    inner = scattered_problem(8, 2, 1, seed=1001)
    seen = []

    def f(X):
        seen.append(blas_threads())
        return inner.evaluate(X)

    blas()  # loads SciPy's BLAS, so that the limits below reach it
    answers = []
    for n_threads in (1, 2):
        seen.clear()
        with threadpool_limits(n_threads):
            allowed = blas_threads()
            problem = mmo.Problem(f, inner.lower, inner.upper)
            answers.append(mmo.minimize(problem, pop_size=50, max_evals=max_evals, seed=1001).X)
            assert all(counts == allowed for counts in [*seen, blas_threads()])
    assert np.array_equal(*answers)
