"""Open a checkpoint for a run: make sure that it is ours alone, of this run, and of this function."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.log import CheckpointError, Log
from mmo_core.evaluations.rechecking import difference, is_mended
from mmo_core.evaluations.table import Table
from mmo_core.optimize.from_table import answer_of, failed_witnesses, witnesses
from mmo_core.optimize.validation import Request
from mmo_core.problems.outline import outline
from mmo_core.results import Result

MOST_WITNESSES = 500  # more would hardly find more
BOX = ("lower bounds", "upper bounds", "kinds", "options")
MAY_CHANGE = ("problem", "variables", "objectives", "senses", "equalities", "pop_size", "max_evals")


@contextmanager
def locked_log(path: str | PathLike[str]) -> Iterator[Log]:
    """The log at this path, which no other run can open meanwhile. A process that dies leaves no lock."""
    file = Path(path).expanduser().resolve()
    if file.is_dir():
        raise CheckpointError(f"the checkpoint {file} is a folder; name a file")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(file.with_name(f".{file.name}.lock")).acquire(blocking=False)
    except Timeout:
        raise CheckpointError(f"another run is writing to {file}; wait for it, or name another file") from None
    with lock:
        yield Log(file)


def as_logged(request: Request, log: Log) -> Request:
    """A run that was logged without `normalize` goes on without it, unless the call asks for it."""
    if request.normalizes_unasked and log.run.get("normalize") is False:
        settings = request.settings | {"normalize": False}
        return request._replace(settings=settings, common=request.common._replace(normalize=False))
    return request


def description(request: Request, seed: int) -> dict[str, Any]:
    """What a log's heading says of a run."""
    problem = request.problem
    facts = {
        "problem": problem.name,
        "lower bounds": problem.lower,
        "upper bounds": problem.upper,
        **outline(problem),
        "algorithm": request.name,
        "pop_size": request.pop_size,
        "max_evals": request.max_evals,
        **request.own_settings,
        "normalize": request.common.normalize,
        "x0": request.x0,
        "seed": seed,
    }
    if len(request.past):
        facts["past"] = request.past.digest()
    return json.loads(json.dumps(facts, default=_plain, skipkeys=True))


def _plain(value: Any) -> Any:
    """A setting that is an object, such as a clusterer, cannot be compared. The replay shows if it has changed."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else ["object"]


def past_in(log: Log, request: Request, seed: int, caller: Caller) -> Table:
    """Make the log ready for this run, or refuse it. Returns the rows that the run starts from."""
    run = description(request, seed)
    if not log.run:
        log.begin(run, request.past)
        return request.past

    _check_same(log, run, BOX, "name another file")
    n_asked = _forget_mended_failures(log, caller)
    _check_same_function(log, request, caller, n_asked)
    settings = [name for name in run if name in log.run and name not in MAY_CHANGE and run[name] != ["object"]]
    remedy = "name another file, and pass this one as past= to build on its evaluations"
    _check_same(log, run, [*settings, "past"] if "past" in run else settings, remedy)
    log.run |= run
    return request.past.emptied().extend(log.table, np.flatnonzero(log.numbers < log.first))


def _check_same(log: Log, run: dict[str, Any], names: Any, remedy: str) -> None:
    for name in names:
        if json.dumps(log.run.get(name)) != json.dumps(run.get(name)):
            raise log.refusal(f"it was made with {name} {log.run.get(name)!r}, and not {run.get(name)!r}", remedy)


def _forget_mended_failures(log: Log, caller: Caller) -> int:
    """Have the logged failures evaluated again, unless the run tolerates them and they persist. Returns the calls."""
    is_paid = log.numbers >= log.n_given
    failed = np.flatnonzero(log.table.whole.failed & is_paid)
    if caller.problem.on_failure == "raise":
        log.forget(failed)
        return 0

    suspects = np.intersect1d(log.table.failures(), failed)
    tried = failed_witnesses(log.table, caller.problem, suspects, MOST_WITNESSES, type(caller) is not Caller)
    if log.table.whole.failed.all() or is_mended(tried, caller):
        log.forget(failed)
    return len(tried)


def _check_same_function(log: Log, request: Request, caller: Caller, n_asked: int) -> None:
    """The rows that were given as `past` are taken on trust, as they were in the first call."""
    paid = log.table.only(np.flatnonzero(log.numbers >= log.n_given)) if log.n_given else log.table
    if paid.whole.failed.all():
        return
    found, evidence = answer_of(paid, request.problem, request.pop_size)
    so_far = Result(found.X, found.F, len(paid), request.problem, request.name, 0, {}, evidence=evidence)
    finding = difference(witnesses(paid, so_far, MOST_WITNESSES, n_asked), caller, among=paid)
    if finding:
        raise log.refusal(f"the function has changed: {finding}", "restore the function, or name another file")
