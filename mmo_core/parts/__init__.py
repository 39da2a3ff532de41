"""The building blocks of algorithms. They take and return arrays, one solution per row, and leave their inputs alone.

Under the names in this package, each function first checks its arguments. It accepts lists in place of arrays, and
raises `ValueError` for a NaN, a wrong shape, or arrays of different lengths. The same functions in the submodules
check nothing, which is faster; the library's own algorithms use those.
"""

from mmo_core.parts import clustering, crowding, distances, mating, neighbours, sorting, thinning, variation
from mmo_core.parts.argument_checks import guarded
from mmo_core.parts.run import State

__all__ = [
    "State",
    "best_first",
    "crossover",
    "crowding_distance",
    "dbscan",
    "harmonic_distance",
    "kmeans",
    "mutate",
    "nearest_neighbours",
    "nondominated",
    "pareto_rank",
    "special_crowding_distance",
    "thin_by_spacing",
    "to_unit_box",
    "tournament",
    "vary",
]

pareto_rank = guarded(sorting.pareto_rank, compares_only=True)
nondominated = guarded(sorting.nondominated, compares_only=True)
best_first = guarded(sorting.best_first)
dbscan = guarded(clustering.dbscan)
kmeans = guarded(clustering.kmeans)
crowding_distance = guarded(crowding.crowding_distance)
special_crowding_distance = guarded(crowding.special_crowding_distance)
harmonic_distance = guarded(distances.harmonic_distance)
to_unit_box = guarded(distances.to_unit_box)
tournament = guarded(mating.tournament)
nearest_neighbours = guarded(neighbours.nearest_neighbours)
thin_by_spacing = guarded(thinning.thin_by_spacing)
crossover = guarded(variation.crossover)
mutate = guarded(variation.mutate)
vary = guarded(variation.vary)
