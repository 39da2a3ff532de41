"""Sieve: ours, and not peer reviewed. Keep what nothing nearby dominates, search where that is thin, place last."""

import numpy as np
from numpy.random import Generator

from mmo_core.parts.archive import Archive
from mmo_core.parts.placing import place
from mmo_core.parts.ridges import choose_suspects, probe, rule
from mmo_core.parts.run import Generations, MeteredProblem
from mmo_core.parts.scouting import Scouts
from mmo_core.parts.settings import Weight
from mmo_core.parts.tracing import MOVES, breed, judge

START = 0.1
SCOUT = 0.4
STEPS = 20
TEST = 0.07
UNTIL = 0.6


def sieve(problem: MeteredProblem, rng: Generator, pop_size: int, *, tolerance: Weight = 0.5) -> Generations:
    """Trace every set that is within `tolerance` of the best, then spread the answer evenly over them."""
    reserved = pop_size if problem.max_evals >= 5 * pop_size else 0
    X = problem.sample(max(min(int(START * problem.max_evals), 3000), min(pop_size, 3000)), rng)
    archive = Archive(problem, pop_size, tolerance, X, problem.evaluate(X))
    batch, merit = int(np.clip(problem.max_evals / min(STEPS * problem.n_var, 250), 12, 300)), np.ones(len(MOVES))
    scouts = Scouts(archive)
    while True:
        archive.survey(rng)
        yield archive.state()
        if (n := min(batch, problem.remaining - reserved)) <= 0:
            return place(archive)
        tries = scouts.propose(int(SCOUT * n) * (problem.spent < UNTIL * problem.max_evals), int(SCOUT * n), rng)
        suspects = choose_suspects(archive, int(TEST * n), rng)
        brood = breed(archive, n - len(tries) - len(suspects), merit, rng)
        X = archive.to_box(np.vstack([tries, probe(archive, suspects, rng), brood.U]))
        tried, probes, children = np.split(archive.add(X, problem.evaluate(X)), np.cumsum([len(tries), len(suspects)]))
        scouts.learn(tried)
        rule(archive, suspects, probes)
        merit = judge(archive, brood, children, merit)
