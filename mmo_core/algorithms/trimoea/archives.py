"""The two archives of TriMOEA-TA&R: one for convergence, and one for diversity."""

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.trimoea.niching import fill_regions, niche_rounds
from mmo_core.arrays import Array
from mmo_core.parts.mating import tournament
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import last_front, pareto_rank
from mmo_core.parts.weights import associate


def diversity_archive(position: Array, shifted: Array, W: Array, radius: float, n: int) -> tuple[Array, Array]:
    """Choose `n` rows: whole fronts while they fit, and then rows of the next front, evenly over the weight vectors.

    Parameters
    ----------
    position : ndarray of shape (n_rows, n_columns)
        The variables in which niches are measured.
    shifted : ndarray of shape (n_rows, n_obj)
        The objectives minus the ideal point.
    W : ndarray of shape (n_weights, n_obj)
        The weight vectors.
    radius : float
        The radius of a niche.
    n : int
        How many rows to choose.

    Returns
    -------
    keep : ndarray of shape (n_rows,)
        A mask of the chosen rows.
    rank : ndarray of shape (n_rows,)
        The front of every row.
    """
    rank = pareto_rank(shifted)
    last = last_front(rank, n)
    keep = rank < last
    in_last_front = rank == last

    places_left = n - keep.sum()
    region, angle = associate(shifted[in_last_front], W)
    keep[in_last_front] = fill_regions(position[in_last_front], region, angle, radius, places_left)
    return keep, rank


class Archives:
    """Both archives. They start empty, are offered the same solutions, and keep `size` of them each.

    `converges` is a mask of the convergence variables. The convergence archive measures its niches in those, and the
    diversity archive in the other variables. `W` holds the weight vectors, and `radius` is the radius of a niche as a
    share of each variable's range.
    """

    def __init__(self, problem: MeteredProblem, converges: Array, W: Array, radius: float, size: int) -> None:
        self.converges = converges
        self.W = W
        self.radius = radius
        self.size = size
        self.width = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1)  # 1 if it is fixed

        n_obj = W.shape[1]
        self.ideal = np.full(n_obj, np.inf)  # the best value of each objective so far

        self.convergence_X = np.empty((0, problem.n_var))
        self.convergence_F = np.empty((0, n_obj))
        self.cost = np.empty(0)  # each member's mean objective, measured from the ideal point
        self.rounds = np.empty(0, np.int64)  # the round of niching in which each member was chosen

        self.diversity_X = np.empty((0, problem.n_var))
        self.diversity_F = np.empty((0, n_obj))
        self.rank = np.empty(0, np.int64)  # each member's front

    def update(self, new_X: Array, new_F: Array) -> None:
        """Offer new solutions to both archives."""
        self.ideal = np.minimum(self.ideal, new_F.min(axis=0))
        self._update_convergence(new_X, new_F)
        self._update_diversity(new_X, new_F)

    def _update_convergence(self, new_X: Array, new_F: Array) -> None:
        X = np.vstack([new_X, self.convergence_X])
        F = np.vstack([new_F, self.convergence_F])
        n_obj = F.shape[1]
        cost = ((F - self.ideal) / n_obj).sum(axis=1)  # divided first, so that the sum cannot overflow
        position = (X / self.width)[:, self.converges]
        rounds = niche_rounds(position, cost, self.radius, self.size)

        keep = rounds > 0
        self.convergence_X = X[keep]
        self.convergence_F = F[keep]
        self.cost = cost[keep]
        self.rounds = rounds[keep]

    def _update_diversity(self, new_X: Array, new_F: Array) -> None:
        X = np.vstack([new_X, self.diversity_X])
        F = np.vstack([new_F, self.diversity_F])
        position = (X / self.width)[:, ~self.converges]
        keep, rank = diversity_archive(position, F - self.ideal, self.W, self.radius, self.size)

        self.diversity_X = X[keep]
        self.diversity_F = F[keep]
        self.rank = rank[keep]

    def choose_parents(self, rng: Generator, p_con: float) -> Array:
        """`size` winners of tournaments, shuffled. The share `p_con` of them comes from the convergence archive."""
        n_convergent = int(p_con * self.size)
        n_diverse = self.size - n_convergent
        convergent = self.convergence_X[tournament(rng, n_convergent, self.rounds)]
        diverse = self.diversity_X[tournament(rng, n_diverse, self.rank)]
        return rng.permutation(np.vstack([convergent, diverse]))

    def peaks(self, tolerance: float) -> Array:
        """The rows of the convergence archive that lead their niche, with a cost within `tolerance` of the lowest.

        There are none if the problem has no convergence variable.
        """
        if not self.converges.any():
            return np.empty(0, np.int64)
        leads_its_niche = self.rounds == 1
        nearly_cheapest = self.cost - self.cost.min() < tolerance
        return np.flatnonzero(leads_its_niche & nearly_cheapest)
