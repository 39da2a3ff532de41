"""One run of a study: what identifies it, and what is measured."""

import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mmo_core.algorithms import Algorithm
from mmo_core.arrays import Array
from mmo_core.indicators import balance, score, sets_reached
from mmo_core.optimize import Result, minimize
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem, Reference
from mmo_core.runs.environment import environment


class Outcome(NamedTuple):
    """What a run leaves behind. It is plain enough to be stored as JSON."""

    n_evals: int | None = None
    seconds: float = 0
    scores: dict[str, float] = {}
    history: list[dict[str, float]] = []  # the scores of each generation
    X: list[list[float]] = []  # the solutions themselves, where there is nothing to score them against
    F: list[list[float]] = []
    error: str | None = None
    witness: tuple[list[float], list[float]] | None = None  # one solution and its values, to check a cached run by
    environment: dict[str, str] = {}  # of the process that made it
    worker_differs: str = ""  # from the driver: in "behaviour", and then nothing was run, or only in its "code"


@dataclass(frozen=True, eq=False)
class Job:
    problem: Problem
    algorithm: Algorithm
    seed: int
    pop_size: int
    max_evals: int
    settings: dict[str, Any] = field(default_factory=dict)
    reference: str = "all"
    at_most: int | None = None  # thin a larger result to this many solutions before scoring
    history: bool = False
    balance: bool = False  # also measure how evenly the sets are filled

    def run(self) -> Result:
        sizes: dict[str, Any] = {"pop_size": self.pop_size, "max_evals": self.max_evals}
        return minimize(self.problem, self.algorithm, seed=self.seed, history=self.history, **sizes, **self.settings)


def assess(X: Array, F: Array, problem: Problem, reference: str | Reference) -> dict[str, float]:
    counts = {"n_points": len(X), "sets_reached": sets_reached(X, problem, reference)}
    return counts | score(X, F, problem, reference)


def measure(job: Job) -> Outcome:
    """Run and score. Without a known reference set, the solutions themselves are handed back."""
    start = time.process_time()
    result = job.run()
    seconds, X, F = time.process_time() - start, result.X, result.F
    outcome = Outcome(result.n_evals, seconds, witness=(X[0].tolist(), F[0].tolist()), environment=environment())
    if job.at_most is not None and len(X) > job.at_most:
        kept = thin_by_spacing(X, job.at_most)
        X, F = X[kept], F[kept]
    if job.problem.make_reference is None:
        return outcome._replace(X=X.tolist(), F=F.tolist())
    history = [{"n_evals": past.n_evals} | score(past.X, past.F, job.problem, job.reference) for past in result.history]
    extra = {"balance": balance(X, job.problem, job.reference)} if job.balance else {}
    return outcome._replace(scores=assess(X, F, job.problem, job.reference) | extra, history=history)
