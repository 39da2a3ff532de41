"""The algorithms of the catalogue that are another algorithm with other defaults.

Each is a plain `functools.partial` with a docstring of its own. It must be no subclass and no wrapper function: only
then does the cache of runs see that a variant and its parent with the same settings make the same run.
"""

from functools import partial

from mmo_core.algorithms.mmode_cscd import mmode_cscd
from mmo_core.algorithms.nsga2 import Crowding, nsga2
from mmo_core.parts.run import Generations

GRID_CELLS = 20  # per variable, in the grid variants of Javadi et al.

_NSGA2_DOCSTRING = """{summary}

This is `nsga2` with other defaults, as studied by Javadi, Ramirez-Atencia and Mostaghim (2020). Like all of their
variants, it uses neighbourhood mutation.

Parameters
----------
pop_size : int
    The number of solutions in the population.
crowding : {{"objective", "decision", "weighted", "none"}}, default "{crowding}"
    The space in which the crowding distance is measured. "weighted" takes the mean of the distances in both
    spaces, and "none" gives every solution a distance of 1.
grid : int, default {grid}
    The number of cells per variable of a grid in decision space, up to 1,000,000. Each crowding distance is
    divided by the solution's density on that grid. With 0 there is no grid.
mutation : {{"polynomial", "neighbourhood"}}, default "neighbourhood"
    "polynomial" mutates each child once. "neighbourhood" mutates it once more for every other child that has it
    among its nearest neighbours.
neighbours : int, default 20
    How many nearest neighbours count in neighbourhood mutation.
operators : {{"standard", "competition"}}, default "standard"
    "standard" is simulated binary crossover followed by polynomial mutation. "competition" uses the loop and the
    operators of the CEC competition's code, and needs ``mutation="polynomial"``.
duplicates : {{"keep", "drop"}}, default "keep"
    With "drop", a child that is a copy of a member or of an earlier child is discarded before it is evaluated.

Yields
------
State
    The population, at the start and after each generation.

Raises
------
ValueError
    If ``operators="competition"`` is combined with neighbourhood mutation or with ``duplicates="drop"``.

Examples
--------
>>> import mmo_core as mmo
>>> mmo.minimize("MMF1", "{key}", pop_size=20, max_evals=200, seed=1, neighbours=5)
Result({key} on MMF1, seed 1: 20 solutions, 200 evaluations)
"""


def _nsga2_variant(key: str, summary: str, crowding: Crowding, grid: int) -> partial[Generations]:
    """NSGA-II with neighbourhood mutation. `key` is the variant's id, and `summary` the first line of its docstring."""
    variant = partial(nsga2, crowding=crowding, grid=grid, mutation="neighbourhood")
    variant.__doc__ = _NSGA2_DOCSTRING.format(key=key, summary=summary, crowding=crowding, grid=grid)
    return variant


nsga2_cddec = _nsga2_variant(
    key="nsga2_cddec",
    summary="NSGA-II that measures the crowding distance in decision space.",
    crowding="decision",
    grid=0,
)
nsga2_wscd = _nsga2_variant(
    key="nsga2_wscd",
    summary="NSGA-II that takes the mean of the crowding distances in decision space and in objective space.",
    crowding="weighted",
    grid=0,
)
nsga2_gr = _nsga2_variant(
    key="nsga2_gr",
    summary="NSGA-II that prefers a low density on a grid in decision space, and uses no crowding distance.",
    crowding="none",
    grid=GRID_CELLS,
)
nsga2_gr_cddec = _nsga2_variant(
    key="nsga2_gr_cddec",
    summary="NSGA-II that divides the crowding distance in decision space by the density on a grid.",
    crowding="decision",
    grid=GRID_CELLS,
)
nsga2_gr_cdobj = _nsga2_variant(
    key="nsga2_gr_cdobj",
    summary="NSGA-II that divides the crowding distance in objective space by the density on a grid in decision space.",
    crowding="objective",
    grid=GRID_CELLS,
)
nsga2_gr_cdws = _nsga2_variant(
    key="nsga2_gr_cdws",
    summary="NSGA-II that divides the mean of both spaces' crowding distances by the density on a grid.",
    crowding="weighted",
    grid=GRID_CELLS,
)

mmode_cscd_ward = partial(mmode_cscd, clustering="ward", crossover_rate=0.0)
mmode_cscd_ward.__doc__ = """MMODE_CSCD with Ward's clustering instead of k-means, and a crossover rate of 0.

This is `mmode_cscd` with other defaults: the variant from a report that replicates that algorithm. The report states no
crossover rate, so ours is calibrated on its printed results.

Parameters
----------
pop_size : int
    The number of solutions in the population.
scale : float, default 0.8
    The scale factor of differential evolution, by which each step is multiplied.
crossover_rate : float, default 0.0
    The probability that a child takes a variable from the mutant and not from its parent. One random variable always
    comes from the mutant, so with 0 a child differs from its parent in at most one.
clustering : {"kmeans", "ward", "single"}, default "ward"
    How a front is divided into the clusters within which crowding is measured: by k-means on the variables, or by
    agglomeration with Ward's or single linkage on their z-scores.
cluster_size : int, default 10
    A front gets one cluster for every so many solutions, rounded up.
clusterer : scikit-learn clusterer, optional
    An estimator with `fit_predict` that clusters each front. `clustering` and `cluster_size` then have no effect.

Yields
------
State
    The first front of the population, at the start and after each generation. Its field `population` holds the whole
    population.

Examples
--------
>>> import mmo_core as mmo
>>> result = mmo.minimize("MMF1", "mmode_cscd_ward", pop_size=20, max_evals=200, seed=1)
>>> result.settings["clustering"]
'ward'
"""
