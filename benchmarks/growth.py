"""How time and memory grow with ten times the population, and with ten times the variables."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import mmo_core as mmo
from mmo_core.algorithms import label
from mmo_core.arrays import Array
from mmo_core.problems.tiles import omni_test

GENERATIONS = 4
SETTINGS: dict[str, dict[str, Any]] = {"mmode_ap": {"epsilon": 0.02}, "trimoea_tar": {"free_probes": True}}


def one_front(X: Array) -> Array:
    """Every solution is non-dominated: the worst case for thinning and clustering."""
    return X.sum(axis=1, keepdims=True) * [1, -1]


def cost(
    name: str, n_var: int, pop_size: int, repeats: int, f: Callable[[Array], Array] = omni_test
) -> tuple[float, float]:
    """Milliseconds, and the peak of megabytes allocated, of one run."""
    problem = mmo.Problem(f, [0] * n_var, [6] * n_var)
    run = partial(mmo.minimize, problem, name, pop_size=pop_size, max_evals=GENERATIONS * pop_size, seed=1)
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        run(**SETTINGS.get(name, {}))
        seconds.append(time.process_time() - start)
    tracemalloc.start()  # it slows a run down, so this one is not timed
    run(**SETTINGS.get(name, {}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1e3 * min(seconds), peak / 1e6


def measure() -> Iterator[dict[str, str]]:
    for name in mmo.ALGORITHMS:
        (ms, mb), larger, wider = cost(name, 3, 300, 4), cost(name, 3, 3000, 1), cost(name, 30, 300, 2)
        tied, tied_larger = cost(name, 3, 300, 3, one_front), cost(name, 3, 3000, 1, one_front)
        yield {
            **{"algorithm": label(name), "ms": f"{ms:.0f}", "MB": f"{mb:.1f}"},
            **{"10 N: time": f"× {larger[0] / ms:.0f}", "10 N: MB": f"{larger[1]:.1f}"},
            **{"10 D: time": f"× {wider[0] / ms:.1f}", "10 D: MB": f"{wider[1]:.1f}"},
            **{"one front, 10 N: time": f"× {tied_larger[0] / tied[0]:.0f}", "and MB": f"{tied_larger[1]:.1f}"},
        }
