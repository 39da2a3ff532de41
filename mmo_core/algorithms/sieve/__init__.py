"""Sieve: keep what nothing nearby dominates, search where that is thin, and place the answer last.

It is ours, and not peer reviewed. It borrows an archive with a final subset selection (Ishibuchi and co-workers),
dominance within a neighbourhood (DNEA-L, MMOEA/DC, HREA), the distance to the nearest better point (Preuss), the
hill-valley test (Ursem; Maree, Alderliesten and Bosman), α-dominance (Ikeda, Kita and Kobayashi), evolution
strategies, and multiple-gradient descent (Désidéri).
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.placing import place, placing_cost
from mmo_core.algorithms.sieve.ridges import choose_suspects, probe, rule
from mmo_core.algorithms.sieve.scouting import Scouts
from mmo_core.algorithms.sieve.tracing import MOVES, breed, judge
from mmo_core.parts.run import Generations, MeteredProblem
from mmo_core.parts.settings import Weight

TOLERANCE = 0.5
START, UNTIL = 0.15, 0.55  # shares of the budget: the first sample, and until when scouts set out
SCOUT, TEST = 0.5, 0.07  # the most that scouts and ridge tests get of a step's evaluations
STEPS = 15  # per variable


class Parts(NamedTuple):
    """What an ablation can switch off."""

    scouts: bool = True
    ridges: bool = True  # off: every hopeful point lives, untested
    tilt: bool = True  # off: plain dominance
    merit: bool = True  # off: the moves keep fixed shares
    flattening: bool = True
    polishing: bool = True
    placing: bool = True  # off: the answer is the leaders


def sieve_of(
    problem: MeteredProblem, rng: Generator, pop_size: int, *, parts: Parts, tolerance: Weight = TOLERANCE
) -> Generations:
    """Sieve, made of the given parts."""
    budget, kept = problem.max_evals, placing_cost(problem, pop_size, parts.polishing) * parts.placing
    archive = Archive(problem, pop_size, tolerance, trusting=not parts.ridges, tilt=parts.tilt)
    X = problem.sample(max(min(int(START * budget), 3000), pop_size), rng)
    archive.add(X, problem.evaluate(X))
    scouting = SCOUT * min(problem.n_var / 4, 1)  # in few variables, a walk is short
    scouts, merit = Scouts(archive), np.ones(len(MOVES))
    batch = int(np.clip(budget / min(STEPS * problem.n_var, 250), (scouts.tries + 2) / scouting, 300))  # one scout fits
    while True:
        archive.survey(rng)
        yield archive.state()
        if (n := min(batch, problem.remaining - kept)) <= 0:
            return place(archive, parts.flattening, parts.polishing) if parts.placing else None
        tries = scouts.propose(int(scouting * n) * parts.scouts, problem.spent < UNTIL * budget, rng)  # find sets
        suspects = choose_suspects(archive, int(TEST * n) * parts.ridges, rng)  # tell them from mere slopes
        brood = breed(archive, n - len(tries) - len(suspects), merit if parts.merit else np.ones(len(MOVES)), rng)
        X = archive.to_box(np.vstack([tries, probe(archive, suspects, rng), brood.U]))
        tried, probes, children = np.split(archive.add(X, problem.evaluate(X)), np.cumsum([len(tries), len(suspects)]))
        scouts.learn(tried)
        rule(archive, suspects, probes)
        merit = judge(archive, brood, children, merit)


def sieve(problem: MeteredProblem, rng: Generator, pop_size: int, *, tolerance: Weight = TOLERANCE) -> Generations:
    """Trace every set that is within `tolerance` of the best, then spread the answer evenly over them.

    A local solution is returned only if some best one beats it, in each objective, by no more than `tolerance` times
    the best front's range.

    Parameters
    ----------
    problem : MeteredProblem
        The problem, with its budget of evaluations.
    rng : numpy.random.Generator
        The source of all random numbers.
    pop_size : int
        The most solutions that the answer may hold.
    tolerance : float, default 0.5
        How far behind the best front a local set may be, as a share of that front's range.

    Yields
    ------
    State
        The answer so far, after each step.
    """
    return (yield from sieve_of(problem, rng, pop_size, parts=Parts(), tolerance=tolerance))
