"""One sentence on whether a result may have missed a set. `python -m benchmarks trust` measures what it is worth."""

import math

import numpy as np

from mmo_core.parts.ordering import distinct_rows
from mmo_core.results.records import Solutions
from mmo_core.results.sets import rows_of_sets

FEW_PER_VARIABLE = 1000  # evaluations; with fewer, sets are often missed without leaving a stray


def trust_sentence(result: Solutions) -> str:
    """The sentence of `Result.trust`."""
    if result.G is not None and (result.G > 0).any():
        return "Do not use these solutions: the run found none that is feasible."
    if result.stopped_by:
        return f"Sets may be missing: the run ended early ({result.stopped_by})."
    if result.evidence is None:
        return "Sets may be missing, and this run cannot tell: only Sieve tests its sets."

    if result.evidence.converged is not None and np.mean(result.evidence.converged) < 0.5:
        return "These designs are only the best so far: most are in no set that has converged, so evaluate more."

    n_strays = len(distinct_rows(result.X)) - sum(len(rows) for rows, _ in rows_of_sets(result, None))
    if n_strays:
        strays = "a solution is" if n_strays == 1 else f"{n_strays} solutions are"
        return f"Sets may be missing: {strays} in no set yet, so evaluate more."
    if result.table is None:
        return "Every solution is in a set, but without the run's evaluations that says little."

    kinds = result.problem._kinds
    if kinds.is_countable and result.table.n_designs >= math.prod(kinds.levels.clip(1).tolist()):
        return "No design was overlooked: the run evaluated them all."
    if len(result.table) < FEW_PER_VARIABLE * result.problem.n_var:
        return f"Sets may be missing: {len(result.table):,} evaluations are too few to tell."
    return "Nothing points to a missed set: the search was long, and every solution is in a set."
