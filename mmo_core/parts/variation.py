"""Genetic operators: simulated binary crossover (SBX) and polynomial mutation, both with distribution index 20."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.jit import inlined_kernel, kernel
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.run import MeteredProblem
from mmo_core.problems import Problem

DISTRIBUTION_INDEX = 20  # the usual choice; a larger one keeps children closer to their parents
POWER = DISTRIBUTION_INDEX + 1.0  # the formulas use the index plus one
WHOLE_POWER = DISTRIBUTION_INDEX + 1  # the same as an integer, to which a number is raised by multiplying

COMPETITION_CROSSOVER_RATE = 0.9  # the share of crossovers in the CEC competition's code; the rest are mutations
# The columns of the uniform draws for one event of the competition's operators.
_KIND_DRAW = 0  # crossover or mutation
_PARENT_DRAW = 1
_MATE_DRAW = 2
_VARIABLE_DRAWS = 3  # from here on, one for each variable
_NO_MATE = -1  # in place of a row number


@kernel
def spread(r: float) -> float:
    """SBX's spread factor beta for the uniform draw `r`: the children's distance divided by the parents'."""
    if r <= 0.5:
        return (2 * r) ** (1 / POWER)
    return (2 - 2 * r) ** (-1 / POWER)


@kernel
def _spread_apart(a: float, b: float, beta: float) -> tuple[float, float]:
    """Two values with the same midpoint as `a` and `b`, and `beta` times their difference."""
    middle = (a + b) / 2
    offset = beta * (a - b) / 2
    return middle + offset, middle - offset


@kernel
def _clipped(y: float, low: float, high: float) -> float:
    return min(max(y, low), high)


@kernel
def crossed(a: float, b: float, draw: float) -> tuple[float, float]:
    """One variable of two children, by SBX of the parents' values `a` and `b`.

    One uniform draw decides everything. Below 0.5, the children copy their parents. Up to 0.75 they are crossed, and
    from there on they are crossed and swapped. The draw's place within its quarter gives the spread.
    """
    if draw < 0.5:
        return a, b
    if draw < 0.75:
        return _spread_apart(a, b, spread(4 * draw - 2))
    return _spread_apart(a, b, -spread(4 * draw - 3))


@kernel
def mutated(y: float, low: float, high: float, r: float) -> float:
    """The value `y` after polynomial mutation between `low` and `high`. A uniform draw `r` below 0.5 moves it down."""
    y = _clipped(y, low, high)  # outside the bounds, the formula has no real root
    width = high - low
    if width == 0:
        return y
    if r <= 0.5:
        share_above = (high - y) / width
        delta = (2 * r + (1 - 2 * r) * share_above**WHOLE_POWER) ** (1 / POWER) - 1
    else:
        share_below = (y - low) / width
        delta = 1 - (2 - 2 * r + (2 * r - 1) * share_below**WHOLE_POWER) ** (1 / POWER)
    return _clipped(y + width * delta, low, high)


@kernel
def _cross_pairs(parents: Array, lower: Array, upper: Array, draws: Array) -> Array:
    """The kernel of `crossover`. `draws` has one row for each pair of parents."""
    n, n_var = parents.shape
    n_pairs = len(draws)
    children = np.empty((2 * n_pairs, n_var))
    for i in range(n_pairs):
        mate = (i + n_pairs) % n
        for d in range(n_var):
            first, second = crossed(parents[i, d], parents[mate, d], draws[i, d])
            children[i, d] = _clipped(first, lower[d], upper[d])
            children[i + n_pairs, d] = _clipped(second, lower[d], upper[d])
    return children[:n]


@kernel
def _mutate_rows(X: Array, rows: Array, lower: Array, upper: Array, draws: Array) -> Array:
    """A copy of `X` in which row `rows[i]` is mutated with `draws[i]`, for each i in turn."""
    X = X.copy()
    n_var = X.shape[1]
    for i in range(len(rows)):
        for d in range(n_var):
            r = draws[i, d] * n_var  # below 1 with probability 1 / n_var, and then uniform
            if r < 1:
                X[rows[i], d] = mutated(X[rows[i], d], lower[d], upper[d], r)
    return X


def crossover(parents: Array, problem: Problem | MeteredProblem, rng: np.random.Generator) -> Array:
    """Make as many children as there are parents, by simulated binary crossover (SBX).

    The first half of the parents is paired with the second half, in order. If their number is odd, the first parent
    mates twice. Each variable is crossed with probability 1/2, with distribution index 20.

    Parameters
    ----------
    parents : ndarray of shape (n, n_var)
        One parent per row.
    problem : Problem or MeteredProblem
        Supplies the bounds. Nothing is evaluated.
    rng : numpy.random.Generator
        The source of randomness.

    Returns
    -------
    ndarray of shape (n, n_var)
        The children, clipped to the bounds. Where a variable is not crossed, child i has the value of parent i.

    Examples
    --------
    >>> import numpy as np
    >>> from mmo_core import get_problem, parts
    >>> parents = [[1.5, -0.5], [2.5, 0.5]]
    >>> parts.crossover(parents, get_problem("MMF1"), np.random.default_rng(0)).round(3).tolist()
    [[1.498, -0.5], [2.502, 0.5]]
    """
    n_pairs = (len(parents) + 1) // 2
    draws = rng.random((n_pairs, problem.n_var))
    return _cross_pairs(np.ascontiguousarray(parents, dtype=float), problem.lower, problem.upper, draws)


def mutate(X: Array, problem: Problem | MeteredProblem, rng: np.random.Generator, times: Array | None = None) -> Array:
    """Apply polynomial mutation to each row, once or `times[i]` times to row i.

    One mutation changes each variable with probability 1 / n_var, with distribution index 20.

    Parameters
    ----------
    X : ndarray of shape (n, n_var)
        One solution per row.
    problem : Problem or MeteredProblem
        Supplies the bounds. Nothing is evaluated.
    rng : numpy.random.Generator
        The source of randomness.
    times : ndarray of int, shape (n,), optional
        How often to mutate each row; 0 leaves it as it is. By default, once.

    Returns
    -------
    ndarray of shape (n, n_var)
        A mutated copy of `X`. Every variable that was mutated lies within its bounds.

    Examples
    --------
    >>> import numpy as np
    >>> from mmo_core import get_problem, parts
    >>> X = [[2.0, 0.0], [2.0, 0.0]]
    >>> parts.mutate(X, get_problem("MMF1"), np.random.default_rng(0), times=[0, 3]).round(3).tolist()
    [[2.0, 0.0], [1.835, -0.235]]
    """
    rows = np.arange(len(X))
    if times is not None:
        rows = np.repeat(rows, times)  # a row is listed once for each of its mutations
    draws = rng.random((len(rows), problem.n_var))
    return _mutate_rows(np.ascontiguousarray(X, dtype=float), rows, problem.lower, problem.upper, draws)


def vary(parents: Array, problem: Problem | MeteredProblem, rng: np.random.Generator) -> Array:
    """Make children by the standard operators: `crossover`, then `mutate`.

    Parameters
    ----------
    parents : ndarray of shape (n, n_var)
        One parent per row. The first half mates with the second half, so shuffle rows that are sorted.
    problem : Problem or MeteredProblem
        Supplies the bounds. Nothing is evaluated.
    rng : numpy.random.Generator
        The source of randomness.

    Returns
    -------
    ndarray of shape (n, n_var)
        The children. They lie within the bounds.

    Examples
    --------
    >>> import numpy as np
    >>> from mmo_core import get_problem, parts
    >>> parents = [[1.5, -0.5], [2.5, 0.5]]
    >>> parts.vary(parents, get_problem("MMF1"), np.random.default_rng(0)).round(3).tolist()
    [[1.334, -0.74], [2.502, 0.5]]
    """
    children = crossover(parents, problem, rng)
    return mutate(children, problem, rng)


@kernel
def one_child(a: Array, b: Array, lower: Array, upper: Array, draws: Array) -> Array:
    """The first child that `vary` would make of the parents `a` and `b`, with shape (1, n_var).

    `draws` holds n_var uniform draws for the crossover, and then n_var for the mutation.
    """
    n_var = len(a)
    child = np.empty((1, n_var))
    for d in range(n_var):
        y, _ = crossed(a[d], b[d], draws[d])
        y = _clipped(y, lower[d], upper[d])
        r = draws[n_var + d] * n_var  # below 1 with probability 1 / n_var, and then uniform
        if r < 1:
            y = mutated(y, lower[d], upper[d], r)
        child[0, d] = y
    return child


def neighbourhood_counts(X: Array, k: int) -> Array:
    """How many neighbourhoods each row of `X` lies in. A neighbourhood is a row and its `k` nearest."""
    _, neighbours = nearest_neighbours(X, k)
    times_a_neighbour = np.bincount(neighbours.ravel(), minlength=len(X))
    return 1 + times_a_neighbour  # each row also lies in its own neighbourhood


@inlined_kernel
def _unlike_mate(pool: Array, parent: int, draw: float, unlike: Array) -> int:
    """A random row of `pool` that differs from the row `parent`, or _NO_MATE. `unlike` is scratch space."""
    n, n_var = pool.shape
    n_unlike = 0
    for j in range(n):
        n_equal = 0
        while n_equal < n_var and pool[j, n_equal] == pool[parent, n_equal]:
            n_equal += 1
        # Always write j, and keep it only if the row differs. With an unsigned index, that is faster than an `if`.
        unlike[np.uint64(n_unlike)] = j
        n_unlike += n_equal < n_var
    if n_unlike == 0:
        return _NO_MATE
    return unlike[int(draw * n_unlike)]


@kernel
def _unscaled_step(r: float) -> float:
    """The step of polynomial mutation for the uniform draw `r`, between -1 and 1 whatever the bounds."""
    if r < 0.5:
        return spread(r) - 1
    return 1 - 1 / spread(r)


@kernel
def _competition_children(pool: Array, draws: Array) -> Array:
    """The kernel of `competition_vary`. Each row of `draws` makes two children by crossover, or one by mutation."""
    n, n_var = pool.shape
    children = np.empty((2 * n, n_var))
    unlike = np.empty(n, np.int64)
    count = 0
    for event in draws:
        parent = int(event[_PARENT_DRAW] * n)
        mate = _NO_MATE
        if event[_KIND_DRAW] < COMPETITION_CROSSOVER_RATE:
            mate = _unlike_mate(pool, parent, event[_MATE_DRAW], unlike)

        if mate == _NO_MATE:
            for d in range(n_var):
                children[count, d] = pool[parent, d] + _unscaled_step(event[_VARIABLE_DRAWS + d])
            count += 1
        else:
            for d in range(n_var):
                beta = spread(event[_VARIABLE_DRAWS + d])
                children[count, d], children[count + 1, d] = _spread_apart(pool[parent, d], pool[mate, d], beta)
            count += 2
    return children[:count]


def competition_vary(pool: Array, problem: MeteredProblem, rng: np.random.Generator) -> Array:
    """Make children of the (n, n_var) mating `pool` by the operators of the CEC competition's code.

    There are n events, which give 1.9 children each on average. Nine events in ten cross every variable of two
    different parents, with no swap and no mutation. The rest mutate every variable of one parent, by a step that
    ignores the variable's range. The children are clipped to the bounds.
    """
    draws = rng.random((len(pool), _VARIABLE_DRAWS + problem.n_var))
    return problem.clip(_competition_children(pool, draws))
