"""Sieve's time beside HREA's on the league, and how its time and memory grow with the budget."""

import time
import tracemalloc
from collections.abc import Iterator

import numpy as np

import mmo_core as mmo
from mmo_compendium.leagues.first_league import LEAGUE
from mmo_core.problems.scattered import scattered_problem

LEAGUE_ROUNDS = 3  # the median of three drops the round that compiles
GROWTH_ROUNDS = 2  # and so does the faster of two
GROWTH_POP_SIZE = 200  # stays the same while the budget grows


def seconds(problem: mmo.Problem, name: str, pop_size: int | None = None, max_evals: int | None = None) -> float:
    """The processor time of one run of the algorithm `name`."""
    start = time.process_time()
    mmo.minimize(problem, name, pop_size=pop_size, max_evals=max_evals, seed=1)
    return time.process_time() - start


def measure_beside_hrea() -> Iterator[dict[str, str]]:
    """A row each for HREA and Sieve, with the mean time over the league's problems."""
    problems = LEAGUE.main.resolved_problems()
    names = ("hrea", "sieve")
    times = np.empty((LEAGUE_ROUNDS, len(problems), len(names)))
    for repeat in range(LEAGUE_ROUNDS):
        for row, problem in enumerate(problems):
            times[repeat, row] = [seconds(problem, name) for name in names]

    means = np.median(times, axis=0).mean(axis=0)
    hrea_mean = means[0]
    for name, mean in zip(names, means):
        yield {"algorithm": name, "seconds a league run": f"{mean:.3f}", "over HREA's": f"{mean / hrea_mean:.2f}"}


def megabytes(problem: mmo.Problem, max_evals: int) -> float:
    """The peak of the memory allocated in one run of Sieve."""
    tracemalloc.start()
    mmo.minimize(problem, "sieve", pop_size=GROWTH_POP_SIZE, max_evals=max_evals, seed=1)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def measure_growth() -> Iterator[dict[str, str]]:
    """A row per problem, with Sieve's time and memory at one budget and at ten times that."""
    cases = [(mmo.get_problem("MMF1"), 10_000), (scattered_problem(10), 30_000)]
    for problem, budget in cases:
        small_times = []
        large_times = []
        for _ in range(GROWTH_ROUNDS):
            small_times.append(seconds(problem, "sieve", GROWTH_POP_SIZE, budget))
            large_times.append(seconds(problem, "sieve", GROWTH_POP_SIZE, 10 * budget))
        yield {
            "problem": problem.name,
            "evaluations": f"{budget:,}",
            "seconds": f"{min(small_times):.2f}",
            "MB": f"{megabytes(problem, budget):.1f}",
            "10 times the budget: time": f"× {min(large_times) / min(small_times):.1f}",
            "and MB": f"{megabytes(problem, 10 * budget):.1f}",
        }
