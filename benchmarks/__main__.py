import argparse
from collections.abc import Callable, Iterator
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks import growth, sieve, startup, versus_pymoo
from mmo_compendium.runs.environment import environment

SECTIONS: dict[str, Callable[[], Iterator[dict[str, str]]]] = {
    "pymoo": versus_pymoo.measure,
    "growth": growth.measure,
    "sieve": sieve.measure_beside_hrea,
    "sieve-growth": sieve.measure_growth,
    "startup": startup.measure_startup,
    "workers": partial(startup.measure_workers, seeds=64, repeats=5),
    "workers-long": partial(startup.measure_workers, seeds=192, repeats=3),  # near the smallest paper's size
}

parser = argparse.ArgumentParser(description="Print the benchmark tables as Markdown.")
parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; by default, all")
chosen = parser.parse_args().sections or list(SECTIONS)
if unknown := set(chosen) - set(SECTIONS):
    parser.error(f"unknown section {', '.join(sorted(unknown))}; choose from {', '.join(SECTIONS)}")

print(", ".join(f"{key}: {value}" for key, value in environment().items()))
for name in chosen:
    print(f"\n## {name}\n")
    with threadpool_limits(1):
        for number, row in enumerate(SECTIONS[name]()):
            if number == 0:
                print("| " + " | ".join(row) + " |\n" + "|---" * len(row) + "|")
            print("| " + " | ".join(row.values()) + " |", flush=True)
