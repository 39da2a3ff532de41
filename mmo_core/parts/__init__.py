"""What algorithms are made of. Arrays in, arrays out, one solution per row; inputs are left untouched."""

from mmo_core.parts.clustering import dbscan, kmeans
from mmo_core.parts.crowding import crowding_distance, special_crowding_distance
from mmo_core.parts.distances import harmonic_distance, to_unit_box
from mmo_core.parts.mating import tournament
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.run import State
from mmo_core.parts.sorting import best_first, nondominated, pareto_rank
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.parts.variation import crossover, mutate, vary

__all__ = [
    "State", "best_first", "crossover", "crowding_distance", "dbscan", "harmonic_distance", "kmeans", "mutate",
    "nearest_neighbours", "nondominated", "pareto_rank", "special_crowding_distance", "thin_by_spacing", "to_unit_box",
    "tournament", "vary",
]  # fmt: skip
