"""A saved result opens whole, without pickle and without its function."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import KMeans
from support import SMALL, two_wells

import mmo_core as mmo

OWN = mmo.Problem(
    two_wells, [-2, -1], [2, 1], constraints=lambda X: X[:, 0] - 0.5, variables=["größe", "=A1"], objectives=["a", "b"]
)
ROOTS = mmo.Problem(lambda X: (X**2 - 1) ** 2, [-2, -2], [2, 2])


def saved_and_loaded(result, folder):
    result.save(folder / "new" / "run.npz")
    return mmo.load_result(str(folder / "new" / "run.npz"))


@pytest.mark.parametrize(("problem", "algorithm"), [(OWN, "sieve"), (ROOTS, "sieve"), ("MMF11", "hrea")])
def test_a_result_comes_back_whole(problem, algorithm, tmp_path):
    result = mmo.minimize(problem, algorithm, pop_size=30, max_evals=3000, history=True)
    loaded = saved_and_loaded(result, tmp_path)
    np.testing.assert_equal(*(vars(each) | {"problem": None, "table": None} for each in (loaded, result)))
    pd.testing.assert_frame_equal(loaded.evaluations, result.evaluations)
    pd.testing.assert_frame_equal(loaded.to_frame(), result.to_frame())
    pd.testing.assert_frame_equal(loaded.summary(), result.summary())
    assert repr(loaded) == repr(result) and mmo.plot(loaded).png()


def test_failures_and_untested_sets_come_back(tmp_path):
    def stop(snapshot):
        if snapshot.n_evals > 5000:
            raise StopIteration

    known = mmo.get_problem("MMF11")
    f = lambda x: 1 / 0 if x[1] > 1.05 else known.evaluate([x])[0]  # noqa: E731
    problem = mmo.Problem(f, known.lower, known.upper, vectorized=False, on_failure="infeasible")
    result = mmo.minimize(problem, callback=stop, seed=1)
    loaded = saved_and_loaded(result, tmp_path)
    assert loaded.evaluations.equals(result.evaluations) and result.n_failed and loaded.summary().untested.any()


def test_a_benchmark_comes_back_with_its_function_and_another_problem_says_how_to_get_it(tmp_path):
    benchmark = saved_and_loaded(mmo.minimize("MMF1", **SMALL), tmp_path)
    assert np.array_equal(benchmark.problem.evaluate(benchmark.X), benchmark.F)
    own = saved_and_loaded(mmo.minimize(OWN, **SMALL), tmp_path)
    with pytest.raises(RuntimeError, match="does not hold your function"):
        own.robustness()
    assert len(replace(own, problem=OWN).robustness())


def test_a_setting_that_is_an_object_is_kept_as_text(tmp_path):
    result = mmo.minimize("MMF1", "mmoea_cas", clusterer=KMeans(3), **SMALL)
    assert saved_and_loaded(result, tmp_path).settings["clusterer"] == "KMeans(n_clusters=3)"


def test_a_file_of_format_1_still_opens():
    result = mmo.load_result(Path(__file__).parents[2] / "released" / "result_format_1.npz")
    assert repr(result) == "Result(sieve on own, seed 1: 8 solutions, 200 evaluations)"
    assert np.allclose(result.F, two_wells(result.X)) and result.G.shape == (8, 1) and result.history
    assert np.array_equal(result.evaluations.iloc[:, :2], result.X)


def test_other_files_are_refused_with_the_reason(tmp_path):
    path = tmp_path / "run.npz"
    mmo.minimize("MMF1", **SMALL).save(path)
    whole = path.read_bytes()
    for content in (b"", b"x1,x2\n1,2\n", whole[: len(whole) // 2], whole[:100] + bytes(50) + whole[150:]):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="is not a saved result, or is damaged"):
            mmo.load_result(path)

    np.savez(path, facts=np.array([{"pickled": 1}], dtype=object))
    with pytest.raises(ValueError, match="allow_pickle"):
        mmo.load_result(path)
    np.savez(path, facts=json.dumps({"format": "mmo result", "format_version": 3}))
    with pytest.raises(ValueError, match="in format 3; this release reads up to format 2"):
        mmo.load_result(path)
