"""What makes two runs the same run: for the cache, and between the driver and its workers."""

import hashlib
import os
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from mmo_compendium.runs.deadline import FAILURES, described, time_limit
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.fingerprint import fingerprint
from mmo_compendium.runs.job import Job, Outcome, measure
from mmo_compendium.runs.probes import Behaviour, probe_algorithm, probe_problem, same_values
from mmo_core import optimize
from mmo_core.algorithms import CATALOGUE
from mmo_core.optimize import validation

_MACHINERY = Job.run, measure  # `measure` reaches the first only as a method, which a digest cannot follow


class Identity(NamedTuple):
    """A job's code and behaviour, as the driver finds them."""

    code: tuple[str | None, ...]  # digests of the problem, the algorithm, its settings and the measuring
    behaviour: Behaviour
    environment: dict[str, str]
    driver: int  # its process

    @property
    def checkable(self) -> bool:
        return None not in (*self.code, *self.behaviour)

    def key(self, job: Job, place: dict[str, str]) -> str:
        """The cache key of the job, if it is run in the environment `place`."""
        sizes = job.seed, job.pop_size, job.max_evals, job.reference, job.at_most, job.history, job.balance, job.keep
        return hashlib.sha256(repr((self.code, self.behaviour, place, sizes)).encode()).hexdigest()[:40]


def digest_of(code: object) -> str | None:
    # Look-ups and checks cannot change a result, and through them every algorithm would reach all others.
    lookups = optimize.as_problem, optimize.identify, validation.checked_sizes, validation.checked_settings
    return fingerprint(code, ignored=(*lookups, environment.__wrapped__))


def _code_of(job: Job) -> tuple[object, ...]:
    """A partial whose keywords are all among the settings is its function, so that equal runs are shared."""
    own = job.algorithm
    plain = own.func if type(own) is partial and not own.args and own.keywords.keys() <= job.settings.keys() else own
    return job.problem, plain, job.settings, _MACHINERY


def _once(memo: dict[Hashable, Any], key: Hashable, find: Callable[[], Any]) -> Any:
    if key not in memo:
        memo[key] = find()
    return memo[key]


def _repeatable(probe: Callable[[], Any]) -> Any:
    return first if (first := probe()) is not None and first == probe() else None


def identities(jobs: Sequence[Job], timeout: float | None = None) -> list[Identity]:
    """Each problem and each algorithm is probed and read once, however many jobs share it."""
    memo: dict[Hashable, Any] = {}

    def identity_of(job: Job) -> Identity:
        values = _once(
            memo, ("values", id(job.problem)), lambda: _repeatable(partial(probe_problem, job.problem, timeout))
        )
        n_obj = job.problem.n_obj if values else 2
        if values:
            job.problem.checked_hv_ref(n_obj)
        settings = _once(memo, id(job.settings), partial(digest_of, job.settings))
        ours = any(entry.function is job.algorithm for entry in CATALOGUE.values())  # compiling them is no hang
        trial = partial(probe_algorithm, job, n_obj, None if ours else timeout)
        shape = id(job.algorithm), settings or id(job.settings), job.pop_size, job.max_evals, job.problem.n_var, n_obj
        behaviour = Behaviour(values, _once(memo, shape, trial if ours else partial(_repeatable, trial)))
        code = tuple(_once(memo, id(each), partial(digest_of, each)) for each in _code_of(job))
        return Identity(code, behaviour, environment(), os.getpid())

    with threadpool_limits(1):
        return [
            _once(
                memo,
                (*map(id, _code_of(job)), id(job.algorithm), job.pop_size, job.max_evals),
                partial(identity_of, job),
            )
            for job in jobs
        ]


_seen_here: dict[Hashable, Any] = {}  # what this worker has found already


def _difference(job: Job, driver: Identity, study: str, timeout: float | None) -> str:
    """How this process's form of the job differs from the driver's, if it does."""
    (values, trial), (problem, algorithm, settings, _) = driver.behaviour, driver.code
    code = [_once(_seen_here, (study, theirs), partial(digest_of, own)) if theirs else None
            for own, theirs in zip(_code_of(job), driver.code)]  # fmt: skip
    if values is not None:
        found = _once(_seen_here, (study, problem, repr(values)), partial(probe_problem, job.problem, timeout))
        if not same_values(values, found):
            return "behaviour"
    if trial is not None and driver.environment == environment():  # elsewhere, a last bit can change a whole run
        probe = partial(probe_algorithm, job, job.problem.n_obj if values else 2)
        if trial != _once(_seen_here, (study, algorithm, settings, trial), probe):
            return "behaviour"
    return "" if tuple(code) == driver.code else "code"


def attempt(job: Job, driver: Identity, study: str, timeout: float | None = None, remote: bool = False) -> Outcome:
    """`measure`, with a failure as `error`. A worker first makes sure that it has the driver's job."""
    in_worker = remote or os.getpid() != driver.driver
    try:
        differs = _difference(job, driver, study, timeout) if in_worker else ""
        if differs == "behaviour":
            return Outcome(worker_differs=differs)
        with time_limit(timeout, may_exit=in_worker):
            return measure(job)._replace(worker_differs=differs)
    except FAILURES as error:
        return Outcome(error=described(error))
