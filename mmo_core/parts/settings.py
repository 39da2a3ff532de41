"""The ranges of algorithm settings. An algorithm states them as type hints, and `minimize` enforces them."""

from typing import Annotated, NamedTuple


class Between(NamedTuple):
    """The range of a numeric setting, with both ends included. Use it as in `Annotated[int, Between(1, 10)]`."""

    low: float
    high: float


# A probability, or a fraction of a whole.
Share = Annotated[float, Between(0, 1)]

# A factor in a formula, such as a particle's inertia.
Weight = Annotated[float, Between(0, 100)]

# A distance or a tolerance. It may be infinite.
Radius = Annotated[float, Between(0, float("inf"))]

# A number of things, such as neighbours.
Count = Annotated[int, Between(1, 10_000)]
