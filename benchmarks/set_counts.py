"""How often does the summary count the global and the local sets rightly? The problems are made with known sets."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import mmo_core as mmo
from mmo_core.arrays import Array

KINDS = ("real", "log", "integer", "real and integer", "real and category", "integer and category")
CONSTRAINTS = ("none", "border", "cut")
SEEDS = range(1000, 1020)  # the rule was developed on seeds below 100
BUDGETS = (100, 1000, 5000)  # per variable; the last is the default
TRUST_SEEDS = SEEDS[:5]  # a run with the model takes seconds

STEPS = 40  # each side of the unit cube has so many, for whole numbers and for the places of the valleys
HALF_LENGTH = 4  # of a short set, in steps
LEAST_DISTANCE = 15  # between two valleys, in steps
CUT = (0.4, 0.6)  # a cut forbids this stretch of each long set, which leaves two sets


@dataclass
class Landscape:
    """Valleys in the unit cube. Each is one Pareto set, which is global if its `height` is 0.

    A long set spans the first variable. A short one is a segment, from its centre less `half` to its centre plus that.
    With a `bend`, a last variable is pressed against a curved border, along which all the sets then lie.
    """

    centres: Array
    heights: Array
    categories: Array
    half: Array | None
    power: int
    bend: float | None
    is_whole: bool

    def objectives(self, U: Array, category: Array) -> Array:
        n_var = self.centres.shape[1]
        offsets = U[:, None, :n_var] - self.centres
        if self.half is None:
            offsets[:, :, 0] = 0
        is_elsewhere = category[:, None] != self.categories
        distances = np.linalg.norm(offsets, axis=2)
        valley = (distances + 10 * is_elsewhere).argmin(axis=1)
        each = np.arange(len(U))
        if self.half is None:
            F = np.column_stack([U[:, 0], (1 - U[:, 0]) ** 2]) + (6 * distances[each, valley, None]) ** self.power
        else:
            to_the_ends = [np.linalg.norm(offsets[each, valley] + end, axis=1) for end in (self.half, -self.half)]
            F = (np.column_stack(to_the_ends) / (2 * np.linalg.norm(self.half))) ** self.power
        F += (self.heights[valley] + is_elsewhere[each, valley])[:, None]
        return F if self.bend is None else F + 2 * self.above_the_border(U)[:, None]

    def above_the_border(self, U: Array) -> Array:
        border = 0.2 + 0.5 * U[:, 0] + (self.bend or 0) * np.sin(5 * U[:, 0])
        if self.is_whole:
            return np.rint(STEPS * U[:, -1] - np.floor(STEPS * border + 0.3)) / STEPS
        return U[:, -1] - border


def _centres(n: int, n_var: int, is_long: bool, rng: np.random.Generator) -> Array:
    first, second = np.triu_indices(n, 1)
    while True:
        centres = rng.integers(HALF_LENGTH + 1, STEPS - HALF_LENGTH, size=(n, n_var))
        differences = (centres[first] - centres[second])[:, int(is_long) :]
        if (np.linalg.norm(differences, axis=1) >= LEAST_DISTANCE).all():
            return centres / STEPS


def _landscape(kind: str, constraint: str, rng: np.random.Generator) -> Landscape:
    is_long = constraint == "cut" or rng.random() < 0.5
    n_var = int(rng.integers(2, 4 if kind.startswith("integer") else 5))
    n_sets = int(rng.integers(1, 4 if n_var - is_long == 1 else 5))
    n_global = int(rng.integers(1, n_sets + 1))
    heights = np.where(np.arange(n_sets) < n_global, 0, rng.uniform(0.08, 0.3, n_sets))
    half = rng.integers(-HALF_LENGTH, HALF_LENGTH + 1, n_var) * (rng.random() < 0.5)
    half[0] = HALF_LENGTH
    return Landscape(
        centres=_centres(n_sets, n_var, is_long, rng),
        heights=heights,
        categories=rng.integers(3, size=n_sets) if "category" in kind else np.zeros(n_sets),
        half=None if is_long else half / STEPS,
        power=int(rng.integers(1, 3)),
        bend=rng.uniform(0, 0.1) if constraint == "border" else None,
        is_whole=kind.startswith("integer"),
    )


def known_problem(kind: str, constraint: str, seed: int) -> tuple[mmo.Problem, tuple[int, int]]:
    """A problem in units of its own, and the numbers of its global and of its local sets.

    A category without a valley is worse by the whole front, and so beyond the tolerance for local sets.
    """
    rng = np.random.default_rng([seed, KINDS.index(kind), CONSTRAINTS.index(constraint)])
    land = _landscape(kind, constraint, rng)
    n_var = land.centres.shape[1] + (constraint == "border")
    kinds = [kind.split()[0]] * n_var
    if kind == "real and integer":
        kinds[rng.integers(land.centres.shape[1])] = "integer"
    is_integer = np.array(kinds) == "integer"
    lower = np.where(is_integer, 3, 10 ** rng.uniform(-3, 2, n_var))
    upper = np.where(is_integer, 3 + STEPS, lower * 10 ** rng.uniform(0.5, 3, n_var))
    box = mmo.Problem(np.square, lower, upper, kinds=kinds)
    units = 10 ** rng.uniform(-3, 3, 3)

    def objectives(X: Array) -> Array:
        category = X[:, -1] if "category" in kind else np.zeros(len(X))
        return units[:2] * (land.objectives(box.to_unit(X[:, :n_var]), category) - 3)

    def constraints(X: Array) -> Array:
        U = box.to_unit(X[:, :n_var])
        return units[2] * (
            -land.above_the_border(U) if constraint == "border" else (U[:, 0] - CUT[0]) * (CUT[1] - U[:, 0])
        )

    if "category" in kind:
        lower, upper, kinds = np.append(lower, 0), np.append(upper, 2), [*kinds, "category"]
    problem = mmo.Problem(
        objectives, lower, upper, kinds=kinds, constraints=None if constraint == "none" else constraints
    )
    n_parts = 2 if constraint == "cut" else 1
    return problem, (n_parts * int((land.heights == 0).sum()), n_parts * int((land.heights > 0).sum()))


def counts_of(result: mmo.Result) -> tuple[int, int]:
    """The numbers of global and of local sets that a result shows."""
    local = [found.local for found in mmo.split_sets(result)]
    return local.count(False), local.count(True)


def is_counted_rightly(kind: str, constraint: str, seed: int) -> bool:
    problem, truth = known_problem(kind, constraint, seed)
    return counts_of(mmo.minimize(problem, seed=seed)) == truth


def measure() -> Iterator[dict[str, str]]:
    """For each kind of variable and of constraint, the default runs in which both counts are right."""
    for kind in KINDS:
        right = Parallel(-1)(delayed(is_counted_rightly)(kind, *case) for case in product(CONSTRAINTS, SEEDS))
        totals = np.reshape(right, (len(CONSTRAINTS), -1)).sum(axis=1)
        yield {"variables": kind} | {name: f"{n} of {len(SEEDS)}" for name, n in zip(CONSTRAINTS, totals)}


def _trusted_and_missed(kind: str, constraint: str, seed: int, budget: int) -> tuple[str, bool]:
    problem, truth = known_problem(kind, constraint, seed)
    result = mmo.minimize(problem, seed=seed, max_evals=budget * problem.n_var)
    sign = (
        "strays, or not converged"
        if "in no set" in result.trust
        else "too few"
        if "too few" in result.trust
        else "no sign"
    )
    return sign, sum(counts_of(result)) < sum(truth)


def measure_trust() -> Iterator[dict[str, str]]:
    """For each budget and each thing that `Result.trust` said, the runs that show fewer sets than there are."""
    for budget in BUDGETS:
        runs = Parallel(-1)(
            delayed(_trusted_and_missed)(*case, budget) for case in product(KINDS, CONSTRAINTS, TRUST_SEEDS)
        )
        missed = pd.DataFrame(runs, columns=["sign", "missed"]).groupby("sign").missed
        cells = {sign: f"{each.sum()} of {len(each)}" for sign, each in missed}
        yield {"evaluations per variable": f"{budget:,}"} | {
            sign: cells.get(sign, "") for sign in ("strays, or not converged", "too few", "no sign")
        }
