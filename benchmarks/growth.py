"""How time and memory grow with ten times the population (N), and with ten times the variables (D)."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import mmo_core as mmo
from mmo_core.algorithms import label
from mmo_core.arrays import Array
from mmo_core.problems.tiles import omni_test

N_VAR = 3  # of the base case
POP_SIZE = 300  # of the base case
GENERATIONS = 4  # few, so that the runs with ten times the population stay short
UPPER_BOUND = 6  # of each variable, as in Omni-test
SETTINGS: dict[str, dict[str, Any]] = {"mmode_ap": {"epsilon": 0.02}, "trimoea_tar": {"free_probes": True}}


class Cost(NamedTuple):
    """What one run costs."""

    milliseconds: float  # of processor time, in the fastest repeat
    megabytes: float  # allocated at the peak


def one_front(X: Array) -> Array:
    """Every solution is non-dominated: the worst case for thinning and clustering."""
    return X.sum(axis=1, keepdims=True) * [1, -1]


def cost(name: str, n_var: int, pop_size: int, repeats: int, f: Callable[[Array], Array] = omni_test) -> Cost:
    """The cost of a few generations of the algorithm `name` on the objectives `f`."""
    problem = mmo.Problem(f, [0] * n_var, [UPPER_BOUND] * n_var)
    settings = SETTINGS.get(name, {})
    run = partial(mmo.minimize, problem, name, pop_size=pop_size, max_evals=GENERATIONS * pop_size, seed=1, **settings)

    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        run()
        seconds.append(time.process_time() - start)

    tracemalloc.start()  # it slows a run down, so this one is not timed
    run()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Cost(milliseconds=1e3 * min(seconds), megabytes=peak_bytes / 1e6)


def measure() -> Iterator[dict[str, str]]:
    """A row per algorithm."""
    for name in mmo.ALGORITHMS:
        base = cost(name, N_VAR, POP_SIZE, repeats=4)
        larger = cost(name, N_VAR, 10 * POP_SIZE, repeats=1)
        wider = cost(name, 10 * N_VAR, POP_SIZE, repeats=2)
        front_base = cost(name, N_VAR, POP_SIZE, repeats=3, f=one_front)
        front_larger = cost(name, N_VAR, 10 * POP_SIZE, repeats=1, f=one_front)
        yield {
            "algorithm": label(name),
            "ms": f"{base.milliseconds:.0f}",
            "MB": f"{base.megabytes:.1f}",
            "10 N: time": f"× {larger.milliseconds / base.milliseconds:.0f}",
            "10 N: MB": f"{larger.megabytes:.1f}",
            "10 D: time": f"× {wider.milliseconds / base.milliseconds:.1f}",
            "10 D: MB": f"{wider.megabytes:.1f}",
            "one front, 10 N: time": f"× {front_larger.milliseconds / front_base.milliseconds:.0f}",
            "and MB": f"{front_larger.megabytes:.1f}",
        }
