"""Whole processes: the cost of starting, and the gain from a second worker."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from statistics import median

IMPORT = "import mmo_core as mmo"
ONE_RUN = f"{IMPORT}; mmo.minimize('MMF1', 'nsga2', seed=1)"
STUDY = (
    f"{IMPORT}; mmo.run_study(['mo_ring_pso_scd', 'mmoea_cas', 'hrea'], ['MMF1', 'MMF14', 'Omni_test'], "
    "{}, {}, cache={!r}, progress=False)"
)


def seconds(code: str, cache: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"MMO_CACHE": cache})
    return time.perf_counter() - start


def measure_startup() -> Iterator[dict[str, str]]:
    with tempfile.TemporaryDirectory() as cache:
        for name, code, repeats in [
            ("import", IMPORT, 5),
            ("import and run NSGA-II, cold compile cache", ONE_RUN, 1),
            ("import and run NSGA-II, warm", ONE_RUN, 5),
        ]:
            yield {"process": name, "seconds": f"{median(seconds(code, cache) for _ in range(repeats)):.2f}"}


def study(runs: int, workers: int, copies: int = 1) -> float:
    """Wall-clock seconds for `copies` processes at once, each running a study from an empty run cache."""
    with tempfile.TemporaryDirectory() as cache:
        codes = [STUDY.format(runs, workers, os.path.join(cache, str(copy))) for copy in range(copies)]
        start = time.perf_counter()
        processes = [subprocess.Popen([sys.executable, "-c", code]) for code in codes]
        if sum(abs(process.wait()) for process in processes):
            raise RuntimeError("the study failed")
        return time.perf_counter() - start


def measure_workers(seeds: int, repeats: int) -> Iterator[dict[str, str]]:
    """The last row is the machine's own ceiling: two cores that slow each other down show up there too."""
    ways = {
        "one worker": (seeds, 1, 1),
        "two workers": (seeds, 2, 1),
        "two separate processes, half the runs each": (seeds // 2, 1, 2),
    }
    study(1, 1)
    rounds = []
    for number in range(repeats):  # forwards and backwards in turn, so that a drifting machine favours no way
        rounds.append({name: study(*ways[name]) for name in (reversed(ways) if number % 2 else ways)})
    for name in ways:
        gains = [elapsed["one worker"] / elapsed[name] for elapsed in rounds]
        yield {
            "how": name,
            "seconds": f"{median(elapsed[name] for elapsed in rounds):.1f}",
            "times as fast": f"{median(gains):.2f}",
            "in each round": ", ".join(f"{gain:.2f}" for gain in gains),
        }
