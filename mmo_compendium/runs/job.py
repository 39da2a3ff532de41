"""One run of a study: what identifies it, and what is measured."""

import time
import warnings
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mmo_compendium.runs.environment import environment
from mmo_core.algorithms import Algorithm
from mmo_core.indicators import assess, balance, score
from mmo_core.optimize import Result, minimize
from mmo_core.optimize.cautions import InfeasibleWarning, UnitsWarning
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem


class Outcome(NamedTuple):
    """What a run leaves behind. It is plain enough to be stored as JSON."""

    n_evals: int | None = None
    seconds: float = 0
    scores: dict[str, float] = {}
    history: list[dict[str, float]] = []  # the scores of each generation
    X: list[list[float]] = []  # the solutions themselves, if asked for or if there is nothing to score them against
    F: list[list[float]] = []
    G: list[list[float]] = []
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
    keep: bool = False  # hand back the solutions too

    def run(self) -> Result:
        sizes: dict[str, Any] = {"pop_size": self.pop_size, "max_evals": self.max_evals}
        return minimize(self.problem, self.algorithm, seed=self.seed, history=self.history, **sizes, **self.settings)


def measure(job: Job) -> Outcome:
    """Run and score. Without a known reference set, or on request, the solutions themselves are handed back."""
    start = time.process_time()
    with warnings.catch_warnings():  # a study tells of these once, and not for each run
        warnings.simplefilter("ignore", UnitsWarning)
        warnings.simplefilter("ignore", InfeasibleWarning)
        result = job.run()
    seconds, X, F, problem = time.process_time() - start, result.X, result.F, job.problem
    G = np.empty((len(X), 0)) if result.G is None else result.G
    outcome = Outcome(
        result.n_evals, seconds, {"feasible": result.feasible, "n_failed": result.n_failed},
        witness=(X[0].tolist(), [*F[0].tolist(), *G[0].tolist()]), environment=environment(),
    )  # fmt: skip
    if job.at_most is not None and len(X) > job.at_most:
        kept = thin_by_spacing(problem.to_unit(X) if job.settings.get("normalize") else X, job.at_most)
        X, F, G = X[kept], F[kept], G[kept]
    if job.keep or problem.make_reference is None:
        outcome = outcome._replace(X=X.tolist(), F=F.tolist(), G=G.tolist())
    if problem.make_reference is None:
        return outcome
    history = [{"n_evals": past.n_evals} | score(past.X, past.F, problem, job.reference) for past in result.history]
    scored = slice(None if result.feasible else 0)
    extra = {"balance": balance(X, problem, job.reference)} if job.balance else {}
    return outcome._replace(
        scores=outcome.scores | assess(X[scored], F[scored], problem, job.reference) | extra, history=history
    )
