"""Print the benchmark tables as Markdown."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks import few, growth, set_counts, sieve, slow_function, startup, versus_pymoo
from mmo_compendium.runs.environment import environment

# Each section yields the rows of its table, as dicts from heading to text.
SECTIONS: dict[str, Callable[[], Iterator[dict[str, str]]]] = {
    "pymoo": versus_pymoo.measure,
    "growth": growth.measure,
    "sieve": sieve.measure_beside_hrea,
    "sieve-growth": sieve.measure_growth,
    "few": few.measure,
    "set-counts": set_counts.measure,
    "trust": set_counts.measure_trust,
    "slow-function": slow_function.measure,
    "startup": startup.measure_startup,
    "workers": partial(startup.measure_workers, seeds=64, repeats=5),
    "workers-long": partial(startup.measure_workers, seeds=192, repeats=3),  # near the smallest paper's size
}


def chosen_sections() -> list[str]:
    """The sections named on the command line, or all of them."""
    known = ", ".join(SECTIONS)
    parser = argparse.ArgumentParser(description="Print the benchmark tables as Markdown.")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {known}; by default, all")
    chosen = parser.parse_args().sections or list(SECTIONS)
    unknown = set(chosen) - set(SECTIONS)
    if unknown:
        parser.error(f"unknown section {', '.join(sorted(unknown))}; choose from {known}")
    return chosen


def markdown_row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def print_table(rows: Iterable[dict[str, str]]) -> None:
    """Print each row as soon as it is measured. The first one gives the headings."""
    for number, row in enumerate(rows):
        if number == 0:
            print(markdown_row(row.keys()))
            print("|---" * len(row) + "|")
        print(markdown_row(row.values()), flush=True)


def main() -> None:
    sections = chosen_sections()
    print(", ".join(f"{fact}: {value}" for fact, value in environment().items()))
    for name in sections:
        print(f"\n## {name}\n")
        with threadpool_limits(1):
            print_table(SECTIONS[name]())


if __name__ == "__main__":
    main()
