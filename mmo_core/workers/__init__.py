"""Other processes that work for this one. `minimize` and `run_study` both get theirs from here.

local           processes on this machine
cluster         the workers of a dask scheduler
parcel          what a worker is sent, and how it takes a task
module_values   what the caller has set in imported modules, which a worker's own import would miss
"""

from collections.abc import Callable, Generator, Iterable
from typing import Any, Protocol


class WorkerLost(RuntimeError):
    """A task ended its worker's process."""


class WorkersDiffer(ValueError):
    """The workers do not compute what the caller's process does."""

    def __str__(self) -> str:
        return (
            f"{self.args[0]}. A worker imports modules afresh, so it misses a file's old contents, and what you have "
            "set in an installed package or under a name with an underscore. Reload what you edited and pass such "
            "values as arguments, or use one process"
        )


class Workers(Protocol):
    """Workers that each hold a copy of one `payload`, such as a problem."""

    n_workers: int

    def map(self, function: Callable[[Any, Any], Any], tasks: Iterable[Any]) -> Generator[tuple[Any, Any], None, None]:
        """Yield each task with `function(payload, task)`, or with the exception that ended it, as they finish.

        A task is drawn from `tasks` only when there is room for it.
        """

    def close(self) -> None:
        """Give the workers up, with whatever they are doing."""
