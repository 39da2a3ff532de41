"""The ranges of algorithm settings. An algorithm states them as type hints; `minimize` enforces them."""

from typing import Annotated, NamedTuple


class Between(NamedTuple):
    low: float
    high: float


Share = Annotated[float, Between(0, 1)]
Weight = Annotated[float, Between(0, 100)]
Radius = Annotated[float, Between(0, float("inf"))]
Count = Annotated[int, Between(1, 10_000)]
