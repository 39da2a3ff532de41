"""Run jobs in worker processes on this machine, through joblib."""

import os
import threading
import time
import uuid
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from typing import Any

import psutil
from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import BrokenProcessPool
from threadpoolctl import threadpool_limits

from mmo_compendium.runs.job import Outcome

Task = Callable[[], Outcome]
Finished = Generator[tuple[int, Outcome], None, None]  # (task number, outcome), in any order


def _exit_with_driver(driver: int, study: str) -> None:
    """A driver killed with -9 cannot stop its workers, so each watches it. On Windows, getppid would never change."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(driver)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, name=study, daemon=True).start()


def _numbered(number: int, task: Task) -> tuple[int, Outcome]:
    return number, task()


def _in_processes(tasks: dict[int, Task], workers: int, study: str) -> Finished:
    # A new `study` makes joblib start new workers; old ones could hold a module since edited.
    startup: dict[str, Any] = {"initializer": _exit_with_driver, "initargs": (os.getpid(), study)}
    with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=20, **startup):
        # joblib would run a single worker's tasks in this process; so it gets two, and one task at a time.
        options: dict[str, Any] = {
            "batch_size": 1,
            "max_nbytes": None,
            "pre_dispatch": 2 * workers if workers > 1 else 1,
        }
        parallel = Parallel(max(workers, 2), return_as="generator_unordered", **options)
    with closing(parallel(delayed(_numbered)(*item) for item in list(tasks.items()))) as finished:
        for number, outcome in finished:
            del tasks[number]
            yield number, outcome


def run_here(tasks: Sequence[Task]) -> Finished:
    with threadpool_limits(1):
        yield from ((number, task()) for number, task in enumerate(tasks))


def run_in_processes(tasks: Sequence[Task], workers: int) -> Finished:
    """Run every task once. If a worker dies, only a task that kills a second one is given up."""
    waiting, study = dict(enumerate(tasks)), uuid.uuid4().hex
    while waiting:
        try:
            yield from _in_processes(waiting, workers, study)
        except BrokenProcessPool:
            for number in list(waiting)[: 3 * workers]:  # those that may have been running, each alone
                try:
                    yield from _in_processes({number: waiting.pop(number)}, workers, study)
                except BrokenProcessPool as error:
                    yield (
                        number,
                        Outcome(
                            error=f"its worker process died, or hung past the timeout: {str(error).splitlines()[0]}"
                        ),
                    )
