"""A paper as data. Whatever is special about one paper is a field here, so that shared code never names a paper."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mmo_compendium.runs.experiment import Experiment


class Claim(NamedTuple):
    """Something that a paper says of its results, and how we test it."""

    text: str
    printed: str  # what the paper's own cells say
    test: Callable  # takes the `Evidence`, and returns a `Finding`
    part: str  # the experiment whose rows it rests on


class Exhibit(NamedTuple):
    """A table or figure of the paper, and the files that hold our version of it."""

    name: str  # such as "Table 2" or "Fig. S1"
    kind: str  # "regenerated" from our runs, "redrawn" from definitions or an example, or partly "quoted"
    files: tuple[str, ...]


def exhibits(tables: str, figures: str, redrawn: str, quoted: str = "", **files: str) -> tuple[Exhibit, ...]:
    """A paper's tables, and then its figures. Every argument is a list of words, separated by spaces.

    Parameters
    ----------
    tables, figures : str
        The paper's numbers for them, such as "1 2 S1". Each gets a file name, such as `table_1` or `fig_S1`.
    redrawn, quoted : str
        The file names of the exhibits of these kinds. All others are regenerated.
    **files : str
        For an exhibit that is not in the one file of its name, the files that hold it: `fig_4="fig_4a fig_4b"`.
    """

    def exhibit(name: str, file: str) -> Exhibit:
        if file in redrawn.split():
            kind = "redrawn"
        elif file in quoted.split():
            kind = "quoted"
        else:
            kind = "regenerated"
        own_files = files.get(file, file).split()
        return Exhibit(name, kind, tuple(own_files))

    table_exhibits = [exhibit(f"Table {number}", f"table_{number}") for number in tables.split()]
    figure_exhibits = [exhibit(f"Fig. {number}", f"fig_{number}") for number in figures.split()]
    return (*table_exhibits, *figure_exhibits)


@dataclass(frozen=True)
class Paper:
    """A paper's experiments, the conventions of its tables, its errata and its claims.

    Attributes
    ----------
    key : str
        Its name on the command line.
    stem : str
        The start of the names of its files in data/.
    notebook : str
        The name of its notebook, without the suffix.
    title : str
        Its title.
    proposes : str
        The id of its own algorithm.
    main : Experiment
        The experiment behind its main tables.
    quick : tuple of str
        The problems of a quick run.
    further : mapping of str to Experiment
        Its other experiments, by name.
    statistic : {"mean", "median"}
        What its cells give of the runs.
    decimals : int, optional
        The decimals that it prints, if they are so few that it counts equal cells as shared first places.
    plus_means : {"better", "worse"}
        What a printed + says of the cell's algorithm.
    errata_of_cells : tuple of str
        The ids of the errata that change a cell's value when its note names them.
    errata_of_rows : mapping of str to str
        For a problem, the id of an erratum that affects all of its cells.
    quoted_tables : tuple of str
        The tables whose cells come from other people's runs.
    unidentified : tuple of str
        The algorithms whose printed column fits no version that we know.
    matched : tuple of str
        The algorithms of which we run the version that matches the printed numbers, with no other evidence for it.
    rests_on : str
        What we fitted or supplied to run its own algorithm. It is shown beside every claim that holds.
    exhibits : tuple of Exhibit
        Its tables and figures.
    claims : list of Claim
        Its claims, which the decorator `claim` adds.
    """

    key: str
    stem: str
    notebook: str
    title: str
    proposes: str
    main: Experiment
    quick: tuple[str, ...]
    further: Mapping[str, Experiment] = field(default_factory=dict)
    statistic: str = "mean"
    decimals: int | None = None
    plus_means: str = "better"
    errata_of_cells: tuple[str, ...] = ()
    errata_of_rows: Mapping[str, str] = field(default_factory=dict)
    quoted_tables: tuple[str, ...] = ()
    unidentified: tuple[str, ...] = ()
    exhibits: tuple[Exhibit, ...] = ()
    claims: list[Claim] = field(default_factory=list)
    matched: tuple[str, ...] = ()
    rests_on: str = ""

    @property
    def experiments(self) -> dict[str, Experiment]:
        """All experiments by name, starting with "main"."""
        return {"main": self.main, **self.further}

    def claim(self, text: str, printed: str, part: str = "main") -> Callable[[Callable], Callable]:
        """A decorator that adds a claim, with the decorated function as its test. The arguments are as in `Claim`."""

        def register(test: Callable) -> Callable:
            self.claims.append(Claim(text, printed, test, part))
            return test

        return register
