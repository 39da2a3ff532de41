import pydoc

import numpy as np
import pytest
from support import SMALL, hill_climber, python

import mmo_core as mmo


@pytest.mark.parametrize("algorithm", mmo.ALGORITHMS)
def test_a_seed_fixes_the_run_and_watching_it_changes_nothing(algorithm):
    first, watched, other = (
        mmo.minimize("MMF1", algorithm, seed=seed, history=history, **SMALL)
        for seed, history in [(1, False), (1, True), (2, False)]
    )
    assert np.array_equal(first.X, watched.X)
    assert not np.array_equal(first.X, other.X)
    spent = [snapshot.n_evals for snapshot in watched.history]
    assert spent == sorted(spent) and spent[-1] == first.n_evals
    for snapshot in watched.history:
        assert np.array_equal(snapshot.F, first.problem.evaluate(snapshot.X))


@pytest.mark.parametrize("algorithm", mmo.ALGORITHMS)
def test_every_algorithm_converges_much_further_than_its_start(algorithm):
    result = mmo.minimize("MMF4", algorithm, pop_size=100, max_evals=4000, seed=1, history=True)
    start = mmo.minimize("MMF4", "random_search", pop_size=100, max_evals=100, seed=1)
    igdf = [mmo.score(run.X, run.F, run.problem)["igdf"] for run in (start, result)]
    assert igdf[1] < igdf[0] / 2


def test_the_defaults_are_those_of_the_competition():
    result = mmo.minimize("MMF13", "NSGA-II", seed=1)
    assert (len(result.X), result.n_evals, len(mmo.ALGORITHMS)) == (300, 15_000, 26)


def test_an_unseeded_run_reports_a_seed_that_repeats_it():
    result = mmo.minimize("MMF1", "hrea", **SMALL)
    assert np.array_equal(result.X, mmo.minimize("MMF1", "hrea", seed=result.seed, **result.settings).X)


def test_free_probes_are_off_the_budget_but_in_the_count():
    charged, free = (mmo.minimize("MMF9", "trimoea_tar", seed=1, free_probes=flag) for flag in (False, True))
    assert charged.n_evals <= 10_000
    assert free.n_evals == 10_000 + (20 * 2 + 200 + 18) + len(free.X)
    assert len(charged.X) == len(free.X) == 400  # two peaks


def test_the_competition_loop_counts_generations_not_evaluations():
    result = mmo.minimize("MMF1", "omni_optimizer", seed=1, history=True)
    assert len(result.history) == 51
    assert result.n_evals == pytest.approx(9700, abs=100)


def test_a_users_generator_gets_budget_history_and_settings():
    seen = []
    result = mmo.minimize("MMF1", hill_climber, pop_size=30, max_evals=100, seed=1, callback=seen.append, step=0.2)
    assert [snapshot.n_evals for snapshot in seen] == [30, 60, 90]
    assert np.array_equal(result.F, result.problem.evaluate(result.X))
    assert (result.algorithm, result.settings["step"]) == ("hill_climber", 0.2)


def returns_instead(problem, rng):
    return problem.sample(2, rng), None


def never_evaluates(problem, rng):
    while True:
        yield [[2, 0]], [[0, 1]]


def leaves_the_box(problem, rng):
    yield [[9, 0]], problem.evaluate([[9, 0]])


def asks_too_much(problem, rng):
    X = problem.sample(problem.max_evals + 1, rng)
    yield X, problem.evaluate(X)


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (returns_instead, "must be a generator function"),
        (never_evaluates, "without calling problem.evaluate"),
        (leaves_the_box, "outside the bounds"),
        (asks_too_much, "yielded nothing within max_evals"),
        (lambda X: X, r"takes \(problem, rng"),
        ("mo_ring_pso", "did you mean mo_ring_pso_scd"),
    ],
)
def test_a_faulty_algorithm_is_explained(algorithm, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mmo.minimize("MMF1", algorithm)


def test_a_run_loads_no_plotting_notebook_or_table_library():
    code = "import sys, mmo_core as mmo; mmo.minimize('MMF1', 'nsga2'); print(*sys.modules)"
    assert not {"matplotlib", "IPython", "pandas", "sklearn"} & set(python("-c", code).split())


def test_every_public_name_exists():
    assert all(getattr(module, name) for module in (mmo, mmo.parts) for name in module.__all__)


def test_nsga2_can_drop_copies_before_it_pays_for_them():
    def copies_evaluated(duplicates):
        seen, known = [], mmo.get_problem("MMF1")
        problem = mmo.Problem(lambda X: seen.append(X) or known.evaluate(X), known.lower, known.upper)
        result = mmo.minimize(problem, "nsga2", pop_size=50, max_evals=2000, seed=1, duplicates=duplicates)
        return 1 - len(np.unique(np.vstack(seen), axis=0)) / result.n_evals, len(np.unique(result.X, axis=0))

    (kept, _), (dropped, distinct) = copies_evaluated("keep"), copies_evaluated("drop")
    assert dropped < 0.02 < kept and distinct == 50
    fixed = mmo.Problem(lambda X: X, [1, 2], [1, 2])
    assert len(mmo.minimize(fixed, "nsga2", pop_size=4, max_evals=40, seed=1, duplicates="drop").X) == 4


def test_a_run_with_its_tables_and_plot_loads_nothing_of_the_compendium():
    code = (
        "import sys, mmo_core as mmo; result = mmo.minimize('Location', seed=1); "
        "result.summary(), result.to_frame(), mmo.plot(result), mmo.score(result.X, result.F, result.problem); "
        "print(*sys.modules)"
    )
    loaded = python("-c", code).split()
    assert "pandas" in loaded and not [name for name in loaded if name.startswith(("mmo_compendium", "IPython"))]


def test_dir_and_help_show_the_names_that_load_on_first_use():
    assert set(mmo.__all__) <= set(dir(mmo))
    shown = pydoc.render_doc(mmo, renderer=pydoc.plaintext)
    assert all(f"    {name}(" in shown for name in ("run_study", "compare", "plot"))
