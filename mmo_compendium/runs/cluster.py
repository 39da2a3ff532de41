"""Run jobs on the workers of a dask.distributed scheduler.

The workers only return outcomes. The driver, which is the process that started the study, writes every file.
"""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from mmo_compendium.runs.deadline import described
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.job import Outcome
from mmo_compendium.runs.processes import Finished, Task

CONNECT_SECONDS = 5  # a wrong address should be reported soon
IN_FLIGHT = 2000  # the most tasks that the scheduler has to hold at a time


def connect(address: str) -> Any:
    """A dask `Client` of the scheduler at `address`. Raises `ConnectionError` if none answers there."""
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('a scheduler needs dask.distributed: pip install "dask[distributed]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no dask scheduler answers at {address!r}: {error}") from None


def environments_of(client: Any) -> list[dict[str, str]]:
    """The distinct environments of the workers that are connected now. Their earlier runs are cached under these."""
    by_worker = client.run(environment, on_error="ignore")
    distinct = {repr(each): each for each in by_worker.values()}
    return list(distinct.values())


def _run_pickled(pickled_task: bytes) -> Outcome:
    with threadpool_limits(1):
        task = cloudpickle.loads(pickled_task)
        return task()


def _outcome_of(future: Any, client: Any) -> Outcome:
    """A task that failed gives an outcome with an `error`. A lost scheduler stops the study."""
    try:
        return future.result()
    except Exception as error:
        if future.cancelled() or client.status != "running":
            raise ConnectionError("lost the dask scheduler; finished runs are kept, so run again") from None
        return Outcome(error=described(error))


def run_on_cluster(tasks: Sequence[Task], client: Any) -> Finished:
    """Yield (task number, outcome) as each task ends. The scheduler itself resends the tasks of a worker that dies."""
    from distributed import as_completed

    unsent = enumerate(tasks)
    task_numbers: dict[str, int] = {}  # by the key of the task's future
    running = as_completed(loop=client.loop)

    def send(count: int) -> None:
        for number, task in islice(unsent, count):
            future = client.submit(_run_pickled, cloudpickle.dumps(task), pure=False)
            task_numbers[future.key] = number
            running.add(future)

    send(IN_FLIGHT)
    for future in running:
        outcome = _outcome_of(future, client)
        yield task_numbers.pop(future.key), outcome
        future.release()
        send(1)
