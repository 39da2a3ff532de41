"""What algorithms are made of. Arrays in, arrays out, one solution per row; inputs are left untouched.

Under these names, each function checks its arguments: a NaN, or lengths that differ, raise `ValueError`.
"""

import numpy as np  # noqa: F401  (the examples in the docstrings run in this namespace)

from mmo_core.parts import clustering, crowding, distances, mating, neighbours, sorting, thinning, variation
from mmo_core.parts.argument_checks import guarded
from mmo_core.parts.run import State

__all__ = [
    "State", "best_first", "crossover", "crowding_distance", "dbscan", "harmonic_distance", "kmeans", "mutate",
    "nearest_neighbours", "nondominated", "pareto_rank", "special_crowding_distance", "thin_by_spacing", "to_unit_box",
    "tournament", "vary",
]  # fmt: skip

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
