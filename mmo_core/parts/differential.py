"""The operators of differential evolution (DE)."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import kernel
from mmo_core.parts.run import MeteredProblem

# The exemplars of MMODE_CSCD, as its released code chooses them.
MAX_CANDIDATES = 3  # however large a front is, it offers no more candidates than this
MEMBERS_PER_CANDIDATE = 10  # the candidates are a front's best tenth
SMALL_FRONT = 2  # a front of at most this size offers a random number of its members

# The settings of adaptive guided DE (AGDE; Mohamed and Mohamed, 2019).
MEMBERS_PER_EXTREME = 10  # the top and the bottom group are each a tenth of the population
LOW_RATE = 0.05  # where the lower interval of crossover rates starts
HIGH_RATE = 0.9  # where the upper one starts
RATE_SPREAD = 0.1  # the width of both intervals
MIN_SCALE = 0.1  # each trial draws its scale factor between this and 1


def crossover_mask(shape: tuple[int, ...], rate: float | Array, rng: np.random.Generator) -> Array:
    """Binomial crossover: a mask of shape (n, D) that is True where a child takes the mutant's value.

    Each variable is taken with the chance `rate`, which is one number or an (n, 1) array.
    One random variable of each child is taken in any case.
    """
    n_children, n_var = shape
    mask = rng.random(shape) < rate
    always_taken = rng.integers(n_var, size=n_children)
    mask[np.arange(n_children), always_taken] = True
    return mask


def halfway_back(mutants: Array, parents: Array, problem: MeteredProblem) -> Array:
    """The (n, D) mutants, with each value outside the box put halfway between the parent's value and the bound."""
    clipped = problem.clip(mutants)
    is_inside = clipped == mutants
    return np.where(is_inside, mutants, (parents + clipped) / 2)


def exemplar_odds(squares: Array, offered: Array) -> Array:
    """The chance of each candidate to become a parent's exemplar. A nearer candidate is likelier.

    The farthest candidate has no chance, unless all are equally far. Then all are equally likely.

    Parameters
    ----------
    squares : ndarray of shape (n, k)
        The squared distance from each of n parents to each of its k candidates.
    offered : ndarray of bool, shape (n, k)
        False for the places that hold no candidate. Each parent needs at least one candidate.

    Returns
    -------
    ndarray of shape (n, k)
        The chances. Each row sums to 1.
    """
    farthest = np.where(offered, squares, 0).max(axis=1, keepdims=True)
    weights = np.where(offered, farthest - squares, 0)
    distances_differ = weights.any(axis=1, keepdims=True)
    weights = np.where(distances_differ, weights, offered)
    return weights / weights.sum(axis=1, keepdims=True)


def exemplar_step(X: Array, order: Array, sizes: Array, n_fronts: Array, rng: np.random.Generator) -> Array:
    """For each parent x, the direction (e - x) + (y - z) of DE/current-to-exemplar/1.

    Each of e, y and z comes from a front that is drawn at random. y and z are any members of their fronts.
    The exemplar e is one of the candidates: the best tenth of its front, but at most three.

    Parameters
    ----------
    X : ndarray of shape (n, D)
        The parents.
    order : ndarray of int
        Row numbers of `X`, front by front. Within a front, the least crowded comes first.
    sizes : ndarray of int
        The size of each front in `order`.
    n_fronts : ndarray of shape (n,)
        Parent i draws from the first ``n_fronts[i]`` fronts.
    rng : numpy.random.Generator
        The source of all draws.

    Returns
    -------
    ndarray of shape (n, D)
        The directions, not yet multiplied by the scale factor.
    """
    n = len(X)

    # Draw three fronts for each parent, and a place in each. Row 0 is for e, row 1 for y and row 2 for z.
    front = (rng.random((3, n)) * n_fronts).astype(np.int64)
    front_starts = np.cumsum(sizes) - sizes
    start = front_starts[front]
    size = sizes[front]
    place = (rng.random((3, n)) * size).astype(np.int64)
    y = X[order[start[1] + place[1]]]
    z = X[order[start[2] + place[2]]]

    # List the candidates. A very small front offers its members up to the drawn place.
    best_tenth = -(-size[0] // MEMBERS_PER_CANDIDATE)  # rounded up
    n_candidates = np.where(size[0] > SMALL_FRONT, best_tenth, place[0] + 1)
    first_places = np.arange(MAX_CANDIDATES)
    offered = first_places < n_candidates[:, None]
    candidates = order[start[0, :, None] + np.where(offered, first_places, 0)]

    # Choose one of them by roulette.
    squares = ((X[candidates] - X[:, None]) ** 2).sum(axis=2)
    thresholds = exemplar_odds(squares, offered).cumsum(axis=1)[:, :-1]
    choice = (rng.random((n, 1)) >= thresholds).sum(axis=1)
    exemplars = X[candidates[np.arange(n), choice]]
    return exemplars - X + y - z


def distinct_draws(n: int, k: int, rng: np.random.Generator) -> Array:
    """A (k, n) array in which each column holds `k` different random numbers below `n`."""
    # Draw i picks among the n - i numbers that the earlier draws have left.
    n_left = n - np.arange(k)[:, None]
    drawn = rng.integers(n_left, size=(k, n))
    # Turn those picks into numbers below n: each later draw skips over the number that draw i took.
    for i in reversed(range(k - 1)):
        must_skip = drawn[i + 1 :] >= drawn[i]
        drawn[i + 1 :] += must_skip  # adds 1 where True, and is faster than np.where
    return drawn


@kernel
def _guided_trials(X: Array, donors: Array, scale: Array, mask: Array, box: Array, redrawn: Array) -> Array:
    """The rows of `donors` are the top, middle and bottom donors. The rows of `box` are the lower and upper bounds."""
    X = X.copy()
    for i in range(len(X)):
        top = donors[0, i]
        middle = donors[1, i]
        bottom = donors[2, i]
        for d in range(X.shape[1]):
            if mask[i, d]:
                value = X[middle, d] + scale[i] * (X[top, d] - X[bottom, d])
                is_inside = box[0, d] <= value <= box[1, d]
                X[i, d] = value if is_inside else redrawn[i, d]
    return X


def guided_trials(X: Array, order: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """AGDE's trial for each row of `X`, as an (n, D) array: middle + scale * (top - bottom), crossed with the row.

    `order` lists the rows from best to worst. The top donor comes from its first tenth, the bottom donor from its
    last tenth, and the middle donor from the rest. A value that leaves the box is drawn anew within it.
    Each trial replaces its parent at once, so it can be a donor for later trials.
    """
    n = len(X)
    tenth = n // MEMBERS_PER_EXTREME
    top_middle_bottom = np.split(order, [tenth, n - tenth])
    donors = np.array([rng.choice(group, n) for group in top_middle_bottom])

    has_low_rate = rng.random((n, 1)) < 0.5
    rate = np.where(has_low_rate, LOW_RATE, HIGH_RATE) + RATE_SPREAD * rng.random((n, 1))
    scale = rng.uniform(MIN_SCALE, 1, n)
    mask = crossover_mask(X.shape, rate, rng)

    box = np.array([problem.lower, problem.upper])
    redrawn = problem.sample(n, rng)
    return _guided_trials(X, donors, scale, mask, box, redrawn)
