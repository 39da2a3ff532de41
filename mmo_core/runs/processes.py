"""Run jobs in worker processes on this machine, through joblib."""

import os
import threading
import time
import uuid
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any

from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import BrokenProcessPool
from threadpoolctl import threadpool_limits

from mmo_core.runs.job import Outcome

Task = Callable[[], Outcome]
Finished = Generator[tuple[int, Outcome], None, None]  # (task number, outcome), in any order


def _exit_with_driver(driver: int, study: str) -> None:
    """A driver killed with -9 cannot stop its workers, so each watches for that itself."""

    def watch() -> None:
        while os.getppid() == driver:
            time.sleep(0.2)
        os._exit(1)

    if os.getppid() == driver or os.name == "posix":
        threading.Thread(target=watch, name=study, daemon=True).start()


def _numbered(number: int, task: Task) -> tuple[int, Outcome]:
    return number, task()


def _in_processes(tasks: dict[int, Task], workers: int, study: str) -> Finished:
    # A new `study` makes joblib start new workers; old ones could hold a module since edited.
    startup: dict[str, Any] = {"initializer": _exit_with_driver, "initargs": (os.getpid(), study)}
    with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=20, **startup):
        parallel = Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    with closing(parallel(delayed(_numbered)(*item) for item in list(tasks.items()))) as finished:
        for number, outcome in finished:
            del tasks[number]
            yield number, outcome


def run_locally(tasks: Sequence[Task], workers: int) -> Finished:
    """Run every task once. If a worker dies, only a task that kills a second one is given up."""
    if workers == 1:
        with threadpool_limits(1):
            yield from ((number, task()) for number, task in enumerate(tasks))
        return
    waiting, study = dict(enumerate(tasks)), uuid.uuid4().hex
    while waiting:
        try:
            yield from _in_processes(waiting, workers, study)
        except BrokenProcessPool:
            for number in list(waiting)[: 3 * workers]:  # those that may have been running, each alone
                try:
                    yield from _in_processes({number: waiting.pop(number)}, workers, study)
                except BrokenProcessPool as error:
                    yield number, Outcome(error=f"its worker process died: {str(error).splitlines()[0]}")
