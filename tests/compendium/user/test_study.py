import numpy as np
import pytest
from support import SMALL, study, two_wells

import mmo_core as mmo

pytestmark = pytest.mark.usefixtures("cache")


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"algorithms": ["nsga2", "nsga3"]}, "unknown algorithm 'nsga3'"),
        ({"algorithms": ["nsga2", ("hrea", {"eps": 1})]}, "unknown setting of HREA"),
        ({"algorithms": ["hrea", ("hrea", {"p": 1})]}, "2 algorithms are called 'hrea'"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"problems": ["MMF1", mmo.Problem(np.transpose, [0, 0], [1, 1])]}, "returned shape"),
        ({"problems": ["MMF1", "MMF1"]}, "2 problems are called"),
        ({"runs": 0}, "runs must be at least 1"),
        ({"jobs": 0}, "jobs must be"),
        ({"max_evals": 5}, "below one population"),
        ({"reference": "local"}, "'all' or 'global'"),
    ],
)
def test_a_bad_study_is_refused_before_any_run(no_more_runs, request_, message):
    no_more_runs()
    with pytest.raises(ValueError, match=message):
        study(**{"algorithms": ["nsga2"]} | request_)


def test_known_pareto_sets_of_an_own_problem_are_used():
    x = np.linspace(0, 1, 50)
    problem = mmo.Problem(two_wells, [-2, -1], [2, 1], reference=[np.c_[x, 0 * x], np.c_[-x, 0 * x]], hv_ref=[2, 2])
    rows = study("nsga2_cddec", problem, pop_size=60, max_evals=3000)
    assert rows[["reference", "sets_reached"]].drop_duplicates().to_numpy().tolist() == [["all", 2]]
    assert rows.hv_exact.between(3.7, 4 - 1 / 6).all()


def test_a_pooled_reference_orders_algorithms_as_the_true_one_does():
    known = mmo.get_problem("SYM_PART_simple")
    problems = [known, mmo.Problem(known.f, known.lower, known.upper)]
    rows = study(["omni_optimizer", "mmoea_cas"], problems, pop_size=200, max_evals=10_000)
    means = rows.groupby(["reference", "algorithm"]).igdx.mean().unstack()
    assert (means.mmoea_cas < means.omni_optimizer / 5).all()


def test_solutions_are_kept_on_request_also_through_the_cache():
    study("hrea")
    for _ in range(2):
        run = study("hrea", keep_solutions=True).iloc[-1]
        assert np.array_equal(run.result.X, mmo.minimize("MMF1", "hrea", seed=3, **SMALL).X)
        assert mmo.indicators.gdx(run.result.X, run.result.problem) == run.gdx
