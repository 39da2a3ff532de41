"""Run jobs on this machine: in this process, or in worker processes through joblib."""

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

_WATCH_SECONDS = 0.2  # between a worker's checks that its driver is alive
_IDLE_SECONDS = 20  # after which an idle worker exits, and frees its memory
_SENT_PER_WORKER = 2  # tasks handed out at a time, so that a worker never waits for its next one
_SUSPECTS_PER_WORKER = 3  # tasks that may have been running when a worker died: those handed out, and a margin


def _exit_with_driver(driver: int, study: str) -> None:
    """Make this worker exit when the process `driver` ends, since a driver killed with -9 cannot stop its workers."""

    def watch() -> None:
        # This asks psutil, because on Windows os.getppid() stays the same after the parent has died.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(driver)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, name=study, daemon=True).start()


def _run_numbered(number: int, task: Task) -> tuple[int, Outcome]:
    return number, task()


def _worker_pool(workers: int, study: str) -> Parallel:
    if workers > 1:
        n_processes = workers
        n_sent = _SENT_PER_WORKER * workers
    else:  # joblib would run a single worker's tasks in this process; so it gets two, and one task at a time
        n_processes = 2
        n_sent = 1

    # A new `study` among these arguments makes joblib start new workers. Old ones could hold a module since edited.
    startup: dict[str, Any] = {"initializer": _exit_with_driver, "initargs": (os.getpid(), study)}
    with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=_IDLE_SECONDS, **startup):
        return Parallel(
            n_processes,
            return_as="generator_unordered",
            batch_size=1,
            max_nbytes=None,
            pre_dispatch=n_sent,
        )


def _run_in_pool(waiting: dict[int, Task], workers: int, study: str) -> Finished:
    """Run the tasks, and remove each from `waiting` as it ends. Raises `BrokenProcessPool` if a worker dies."""
    pool = _worker_pool(workers, study)
    numbered_tasks = list(waiting.items())  # a copy, since `waiting` shrinks meanwhile
    calls = (delayed(_run_numbered)(number, task) for number, task in numbered_tasks)
    with closing(pool(calls)) as finished:
        for number, outcome in finished:
            del waiting[number]
            yield number, outcome


def _run_alone(number: int, task: Task, workers: int, study: str) -> Finished:
    """Run one task with no other beside it. If its worker dies, the task is to blame, and fails."""
    try:
        yield from _run_in_pool({number: task}, workers, study)
    except BrokenProcessPool as error:
        reason = str(error).splitlines()[0]
        yield number, Outcome(error=f"its worker process died, or hung past the timeout: {reason}")


def run_here(tasks: Sequence[Task]) -> Finished:
    """Yield (task number, outcome) for each task in turn, run in this process with one numerical thread."""
    with threadpool_limits(1):
        for number, task in enumerate(tasks):
            yield number, task()


def run_in_processes(tasks: Sequence[Task], workers: int) -> Finished:
    """Yield (task number, outcome) as each task ends in one of `workers` processes.

    If a worker dies, the tasks that may have been running are tried again, each alone. Only one that then kills its
    worker is given up.
    """
    waiting = dict(enumerate(tasks))
    study = uuid.uuid4().hex
    while waiting:
        try:
            yield from _run_in_pool(waiting, workers, study)
        except BrokenProcessPool:
            suspects = list(waiting)[: _SUSPECTS_PER_WORKER * workers]
            for number in suspects:
                yield from _run_alone(number, waiting.pop(number), workers, study)
