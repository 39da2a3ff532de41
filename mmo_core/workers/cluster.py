"""The workers of a dask.distributed scheduler. They only return values; the caller writes every file."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from mmo_core.workers import WorkerLost
from mmo_core.workers.parcel import packed, serve

CONNECT_SECONDS = 5  # a wrong address should be reported soon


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


class ClusterWorkers:
    """Workers behind a dask `client`, which is given `n_workers` tasks at a time.

    The scheduler itself resends the tasks of a worker that dies, until one has killed several.
    """

    def __init__(self, payload: Any, n_workers: int, client: Any) -> None:
        self.n_workers = n_workers
        self._client = client
        # As a task's result, it is sent to each worker once, and made again if all copies are lost.
        self._parcel = client.submit(bytes, packed(payload, {}), pure=False)

    def map(self, function: Callable[[Any, Any], Any], tasks: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
        from distributed import as_completed

        waiting = iter(tasks)
        task_of = {}
        running = as_completed(loop=self._client.loop)

        def send(count: int) -> None:
            for task in islice(waiting, count):
                future = self._client.submit(serve, self._parcel, function, task, pure=False)
                task_of[future.key] = task
                running.add(future)

        send(self.n_workers)
        for future in running:
            yield task_of.pop(future.key), self._outcome(future)
            future.release()
            send(1)

    def close(self) -> None:
        if self._client.status == "running":
            self._parcel.cancel()  # and with it every task that needs it

    def _outcome(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return WorkerLost("its worker process died")
        except Exception as error:
            if future.cancelled() or self._client.status != "running":
                raise ConnectionError("lost the dask scheduler") from None
            raise ValueError(f"a worker could not load the problem or the algorithm: {error!r}") from error
