"""DSC-MOAGDE (Kahraman et al., 2022). A reconstruction: its switching rule and crowding formula are unknown."""

import numpy as np
from numpy.random import Generator

from mmo_core.parts.differential import guided_trials
from mmo_core.parts.local_dominance import box_density
from mmo_core.parts.run import Generations, MeteredProblem, State
from mmo_core.parts.sorting import distinct_rows, nondominated


def dsc_moagde(problem: MeteredProblem, rng: Generator, pop_size: int) -> Generations:
    """A restless population feeds an archive, which is thinned in a space chosen anew each time."""
    X = Xa = problem.sample(pop_size, rng)
    F = Fa = problem.evaluate(X)
    while True:
        keep = distinct_rows(Xa)
        keep = keep[nondominated(Fa[keep])]
        if len(keep) > pop_size:
            space = (Xa, Fa, np.hstack([Xa, Fa]))[rng.integers(3)]
            # Removing one at a time, in proportion to density, is a race of exponential clocks.
            lifetime = rng.standard_exponential(len(keep)) / box_density(space[keep])
            keep = keep[np.argsort(-lifetime, kind="stable")[:pop_size]]
        Xa, Fa = Xa[keep], Fa[keep]
        yield State(Xa, Fa, (X, F))
        if problem.remaining < pop_size:
            return None
        X = guided_trials(X, np.argsort(box_density(F), kind="stable"), problem, rng)
        F = problem.evaluate(X)
        Xa, Fa = np.vstack([Xa, X]), np.vstack([Fa, F])
