"""Run jobs on the workers of a dask.distributed scheduler. They return rows; only the driver writes."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from mmo_compendium.runs.deadline import described
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.job import Outcome
from mmo_compendium.runs.processes import Finished, Task

CONNECT_SECONDS = 5
IN_FLIGHT = 2000  # tasks known to the scheduler at a time


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('a scheduler needs dask.distributed: pip install "dask[distributed]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no dask scheduler answers at {address!r}: {error}") from None


def environments_of(client: Any) -> list[dict[str, str]]:
    """Those of the workers that are there now, under which their earlier runs were cached."""
    answers = client.run(environment, on_error="ignore").values()
    return list({repr(each): each for each in answers}.values())


def _run_pickled(task: bytes) -> Outcome:
    with threadpool_limits(1):
        return cloudpickle.loads(task)()


def run_on_cluster(tasks: Sequence[Task], client: Any) -> Finished:
    """Run every task once. The scheduler itself resends the tasks of a worker that dies."""
    from distributed import as_completed

    unsent, numbers, running = enumerate(tasks), {}, as_completed(loop=client.loop)

    def send(count: int) -> None:
        for number, task in islice(unsent, count):
            future = client.submit(_run_pickled, cloudpickle.dumps(task), pure=False)
            numbers[future.key] = number
            running.add(future)

    send(IN_FLIGHT)
    for future in running:
        try:
            outcome = future.result()
        except Exception as error:
            if future.cancelled() or client.status != "running":
                raise ConnectionError("lost the dask scheduler; finished runs are kept, so run again") from None
            outcome = Outcome(error=described(error))
        yield numbers.pop(future.key), outcome
        future.release()
        send(1)
