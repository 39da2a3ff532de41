"""How much sooner a run ends with two workers, if each evaluation takes 50 ms of processor time."""

import time
from collections.abc import Iterator

import mmo_core as mmo
from mmo_core.arrays import Array

SECONDS_PER_EVALUATION = 0.05
POP_SIZE = 40
MAX_EVALS = 800


def slow(x: Array) -> tuple[float, float]:
    end = time.process_time() + SECONDS_PER_EVALUATION
    while time.process_time() < end:
        pass
    return x[0] ** 2 + x[1] ** 2, (abs(x[0]) - 1) ** 2 + x[1] ** 2


def wall_seconds(algorithm: str, workers: int) -> float:
    problem = mmo.Problem(slow, [-2, -1], [2, 1], vectorized=False)
    start = time.perf_counter()
    mmo.minimize(problem, algorithm, pop_size=POP_SIZE, max_evals=MAX_EVALS, seed=1, workers=workers)
    return time.perf_counter() - start


def measure() -> Iterator[dict[str, str]]:
    """A row per algorithm. The time with workers includes starting and checking them."""
    for algorithm in ("sieve", "nsga2"):
        mmo.minimize("MMF1", algorithm, pop_size=POP_SIZE, max_evals=MAX_EVALS, seed=1)  # loads the kernels, untimed
        one = wall_seconds(algorithm, workers=1)
        two = wall_seconds(algorithm, workers=2)
        yield {
            "algorithm": algorithm,
            "seconds, one worker": f"{one:.1f}",
            "two workers": f"{two:.1f} ({one / two:.2f} times as fast)",
        }
