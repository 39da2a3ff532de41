"""A paper as data. Whatever is special about one is a field here, so that shared code need name none."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mmo_compendium.runs.experiment import Experiment


class Claim(NamedTuple):
    text: str
    printed: str  # what the paper's own cells say
    test: Callable
    part: str  # the experiment whose rows it rests on


class Exhibit(NamedTuple):
    """A table or figure of the paper, and ours."""

    name: str  # as "Table 2" or "Fig. S1"
    kind: str  # regenerated from our runs; redrawn from definitions or an example; or partly quoted
    files: tuple[str, ...]


def exhibits(tables: str, figures: str, redrawn: str, quoted: str = "", **files: str) -> tuple[Exhibit, ...]:
    """From the paper's numbers. The rest name files, as `fig_1`; a keyword lists those that stand for one."""
    listed = []
    for word, prefix, numbers in [("Table", "table", tables), ("Fig.", "fig", figures)]:
        for number in numbers.split():
            file = f"{prefix}_{number}"
            kind = "redrawn" if file in redrawn.split() else "quoted" if file in quoted.split() else "regenerated"
            listed.append(Exhibit(f"{word} {number}", kind, tuple(files.get(file, file).split())))
    return tuple(listed)


@dataclass(frozen=True)
class Paper:
    key: str  # on the command line
    stem: str  # of its files in data/
    notebook: str
    title: str
    proposes: str  # the id of its own algorithm
    main: Experiment
    quick: tuple[str, ...]  # the problems of a quick run
    further: Mapping[str, Experiment] = field(default_factory=dict)
    statistic: str = "mean"
    decimals: int | None = None  # if it prints so few that it counts equal cells as shared first places
    plus_means: str = "better"  # what a printed + says of the cell's algorithm
    errata_of_cells: tuple[str, ...] = ()  # those, named in a cell's note, that change its value
    errata_of_rows: Mapping[str, str] = field(default_factory=dict)  # by problem
    quoted_tables: tuple[str, ...] = ()  # their cells are from other people's runs
    unidentified: tuple[str, ...] = ()  # algorithms whose printed column fits no version that we know
    exhibits: tuple[Exhibit, ...] = ()
    claims: list[Claim] = field(default_factory=list)

    @property
    def experiments(self) -> dict[str, Experiment]:
        return {"main": self.main, **self.further}

    def claim(self, text: str, printed: str, part: str = "main") -> Callable[[Callable], Callable]:
        """Decorator: make a function of the `Evidence` the test of the paper's next claim."""

        def register(test: Callable) -> Callable:
            self.claims.append(Claim(text, printed, test, part))
            return test

        return register
