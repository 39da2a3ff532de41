"""Whole processes: the cost of starting, and the gain from a second worker."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from statistics import median

import mmo_core as mmo

IMPORT = "import mmo_core as mmo"
ONE_RUN = f"{IMPORT}; mmo.minimize('MMF1', 'nsga2', seed=1)"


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


def measure_workers() -> Iterator[dict[str, str]]:
    algorithms, problems, times = ["mo_ring_pso_scd", "mmoea_cas", "hrea"], ["MMF1", "MMF14", "Omni_test"], []
    mmo.run_study(algorithms, problems, 1, 1, cache=False, progress=False)
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as cache:
            start = time.perf_counter()
            rows = mmo.run_study(algorithms, problems, 42, jobs, cache=cache, progress=False)
            times.append(time.perf_counter() - start)
        yield {
            **{"workers": str(jobs), "runs": str(len(rows))},
            **{"seconds": f"{times[-1]:.1f}", "times as fast": f"{times[0] / times[-1]:.2f}"},
        }
