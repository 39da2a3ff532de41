"""One run of one algorithm. Start reading in `entry`, which has `minimize`.

Checking the request, the budget, constraints, units and history are all handled here, once, around the algorithm.
"""

from mmo_core.optimize.entry import minimize
from mmo_core.optimize.validation import as_problem as as_problem

__all__ = ["minimize"]
