"""Sieve's time beside HREA's on the league, and how its time and memory grow with the budget."""

import time
import tracemalloc
from collections.abc import Iterator

import numpy as np

import mmo_core as mmo
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_core.problems.scattered import scattered_problem


def seconds(problem: mmo.Problem, name: str, pop_size: int | None = None, max_evals: int | None = None) -> float:
    start = time.process_time()
    mmo.minimize(problem, name, pop_size=pop_size, max_evals=max_evals, seed=1)
    return time.process_time() - start


def measure_beside_hrea() -> Iterator[dict[str, str]]:
    problems, names = LEAGUE.main.resolved_problems(), ("hrea", "sieve")
    rounds = np.array([[[seconds(problem, name) for name in names] for problem in problems] for _ in range(3)])
    means = np.median(rounds, axis=0).mean(axis=0)  # the median also drops the round that compiles
    for name, mean in zip(names, means):
        yield {"algorithm": name, "seconds a league run": f"{mean:.3f}", "over HREA's": f"{mean / means[0]:.2f}"}


def megabytes(problem: mmo.Problem, max_evals: int) -> float:
    tracemalloc.start()
    seconds(problem, "sieve", 200, max_evals)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure_growth() -> Iterator[dict[str, str]]:
    for problem, budget in [(mmo.get_problem("MMF1"), 10_000), (scattered_problem(10), 30_000)]:
        small, large = np.min([[seconds(problem, "sieve", 200, k * budget) for k in (1, 10)] for _ in range(2)], axis=0)
        yield {
            **{"problem": problem.name, "evaluations": f"{budget:,}", "seconds": f"{small:.2f}"},
            **{"MB": f"{megabytes(problem, budget):.1f}", "10 times the budget: time": f"× {large / small:.1f}"},
            "and MB": f"{megabytes(problem, 10 * budget):.1f}",
        }
