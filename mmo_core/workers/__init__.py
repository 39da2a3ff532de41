"""Other processes that work for this one. `minimize` and `run_study` both get theirs from here.

local           processes on this machine
cluster         the workers of a dask scheduler
parcel          what a worker is sent, and how it takes a task
module_values   what the caller has set in imported modules, which a worker's own import would miss

Either kind of workers holds a copy of one payload, such as a problem. Its `map(function, tasks)` yields each task with
`function(payload, task)`, or with the exception that ended it, as they finish. It draws a task only when there is room.
"""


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
