"""What makes two runs the same run: for the cache, and between the driver and its workers.

The driver is the process that started the study. It reads each job's code (`fingerprint`) and tries out its
behaviour (`probes`). A worker does the same, and compares, before it runs the job.
"""

import hashlib
import os
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from mmo_compendium.runs.deadline import FAILURES, described, time_limit
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.fingerprint import fingerprint, why_unreadable
from mmo_compendium.runs.job import Job, Outcome, measure
from mmo_compendium.runs.probes import Behaviour, probe_algorithm, probe_problem, same_values
from mmo_core.algorithms import CATALOGUE, identify
from mmo_core.optimize import validation

# `measure` calls `Job.run` as a method, which a digest cannot follow, so both are named.
_MEASURING_CODE = (Job.run, measure)

_KEY_LENGTH = 40  # hexadecimal digits: short enough for a file name, and too many to collide
_FALLBACK_N_OBJ = 2  # for the algorithm's trial, if the problem could not be probed

_Memo = dict[Hashable, Any]
_worker_memo: _Memo = {}  # what this process, as a worker, has read and probed already


class Identity(NamedTuple):
    """A job's code and behaviour, as the driver finds them."""

    code: tuple[str | None, ...]  # the digests of the problem, the algorithm, its settings and the measuring code
    behaviour: Behaviour
    environment: dict[str, str]  # the driver's
    driver: int  # its process id

    @property
    def checkable(self) -> bool:
        """Whether all of the code could be read and both probes worked. Only then may the run be cached."""
        return None not in self.code and None not in self.behaviour

    def key(self, job: Job, place: dict[str, str]) -> str:
        """The cache key of the job, if it is run in the environment `place`."""
        protocol = (
            job.seed,
            job.pop_size,
            job.max_evals,
            job.reference,
            job.at_most,
            job.history,
            job.balance,
            job.keep,
        )
        description = repr((self.code, self.behaviour, place, protocol))
        return hashlib.sha256(description.encode()).hexdigest()[:_KEY_LENGTH]


def digest_of(code: object) -> str | None:
    """The fingerprint of a problem, an algorithm or settings, or None if it cannot be read."""
    return fingerprint(code, ignored=_ignored())


def _ignored() -> tuple[object, ...]:
    """Look-ups and checks cannot change a result, and through them every algorithm would reach all others."""
    return (
        validation.as_problem,
        identify,
        validation.checked_sizes,
        validation.checked_settings,
        environment.__wrapped__,
    )


def why_not_checkable(job: Job, identity: Identity) -> str:
    """Why the run of a job cannot be cached, in words. Empty if it can."""
    names = (f"the problem {job.problem.name!r}", "the algorithm", "the algorithm's settings", "our own code")
    for name, part, digest in zip(names, _code_of(job), identity.code):
        if digest is None:
            return f"{name} cannot be read ({why_unreadable(part, _ignored())})"
    if identity.behaviour.values is None:
        return f"the problem {job.problem.name!r} is random, or fails or hangs at the points where it is probed"
    if identity.behaviour.trial is None:
        return "the algorithm does not repeat with one seed, or fails on a stand-in problem"
    return ""


def _code_of(job: Job) -> tuple[object, ...]:
    """The four things whose digests make up `Identity.code`."""
    algorithm = job.algorithm
    # A partial adds nothing if the settings give all of its keywords anyway. Unwrapped, it shares its function's runs.
    while type(algorithm) is partial and not algorithm.args and algorithm.keywords.keys() <= job.settings.keys():
        algorithm = algorithm.func
    return job.problem, algorithm, job.settings, _MEASURING_CODE


def _once(memo: _Memo, key: Hashable, function: Callable[..., Any], *arguments: object) -> Any:
    """`function(*arguments)`, which is called only the first time that `memo` is asked for `key`."""
    if key not in memo:
        memo[key] = function(*arguments)
    return memo[key]


def _if_repeatable(probe: Callable[..., Any], *arguments: object) -> Any:
    """What the probe finds, or None if it fails or if a second call finds something else."""
    first = probe(*arguments)
    if first is None:
        return None
    second = probe(*arguments)
    return first if first == second else None


def _trial_of(job: Job, n_obj: int, timeout: float | None) -> str | None:
    """The digest of the algorithm's short run."""
    is_built_in = any(entry.function is job.algorithm for entry in CATALOGUE.values())
    if is_built_in:  # these are repeatable, and the time to compile them must not count as a hang
        return probe_algorithm(job, n_obj)
    return _if_repeatable(probe_algorithm, job, n_obj, timeout)


def _identity_of(job: Job, timeout: float | None, memo: _Memo) -> Identity:
    problem = job.problem
    values = _once(memo, ("values", id(problem)), _if_repeatable, probe_problem, problem, timeout)
    if values:
        n_obj = problem.n_obj
        problem.checked_hv_ref(n_obj)  # a bad reference point is refused before any run
    else:
        n_obj = _FALLBACK_N_OBJ

    # The trial runs on a stand-in, so problems of the same size share it.
    settings_digest = _once(memo, ("digest", id(job.settings)), digest_of, job.settings)
    settings_key = settings_digest or id(job.settings)
    trial_key = ("trial", id(job.algorithm), settings_key, job.pop_size, job.max_evals, problem.n_var, n_obj)
    trial = _once(memo, trial_key, _trial_of, job, n_obj, timeout)

    code = tuple(_once(memo, ("digest", id(part)), digest_of, part) for part in _code_of(job))
    return Identity(code, Behaviour(values, trial), environment(), os.getpid())


def identities(jobs: Sequence[Job], timeout: float | None = None) -> list[Identity]:
    """The identity of each job. A problem or an algorithm is probed and read once, however many jobs share it."""
    memo: _Memo = {}
    found = []
    with threadpool_limits(1):
        for job in jobs:
            key = ("identity", id(job.problem), id(job.algorithm), id(job.settings), job.pop_size, job.max_evals)
            found.append(_once(memo, key, _identity_of, job, timeout, memo))
    return found


def _has_the_drivers_code(job: Job, driver: Identity, study: str) -> bool:
    same = True
    for part, drivers_digest in zip(_code_of(job), driver.code):
        if drivers_digest is None:  # the driver could not read it, so there is nothing to compare
            continue
        # Every part is read, even after a difference: it must be read before a run can change its state.
        own_digest = _once(_worker_memo, (study, drivers_digest), digest_of, part)
        if own_digest != drivers_digest:
            same = False
    return same


def _has_the_drivers_behaviour(job: Job, driver: Identity, study: str, timeout: float | None) -> bool:
    drivers_values, drivers_trial = driver.behaviour
    problem_digest, algorithm_digest, settings_digest, _ = driver.code

    if drivers_values is not None:
        values_key = (study, problem_digest, repr(drivers_values))
        own_values = _once(_worker_memo, values_key, probe_problem, job.problem, timeout)
        if not same_values(drivers_values, own_values):
            return False

    # In another environment the trials cannot be compared, since a last bit can change a whole run.
    if drivers_trial is None or driver.environment != environment():
        return True
    n_obj = job.problem.n_obj if drivers_values else _FALLBACK_N_OBJ
    trial_key = (study, algorithm_digest, settings_digest, drivers_trial)
    own_trial = _once(_worker_memo, trial_key, probe_algorithm, job, n_obj)
    return own_trial == drivers_trial


def _difference(job: Job, driver: Identity, study: str, timeout: float | None) -> str:
    """How this process's copy of the job differs from the driver's: in "behaviour", only in "code", or not ("")."""
    same_code = _has_the_drivers_code(job, driver, study)
    if not _has_the_drivers_behaviour(job, driver, study, timeout):
        return "behaviour"
    return "" if same_code else "code"


def attempt(job: Job, driver: Identity, study: str, timeout: float | None = None, remote: bool = False) -> Outcome:
    """Run and score a job, and return any failure as `error`. A worker first makes sure that it has the driver's job.

    Parameters
    ----------
    job : Job
        The run.
    driver : Identity
        The job's identity, as the driver found it.
    study : str
        A token that is new for each study, so that a long-lived worker checks the job again in the next one.
    timeout : float, optional
        The seconds that the run may take.
    remote : bool
        Whether this is a cluster's worker, whose process id may equal the driver's by chance.
    """
    in_worker = remote or os.getpid() != driver.driver
    try:
        differs = _difference(job, driver, study, timeout) if in_worker else ""
        if differs == "behaviour":
            return Outcome(worker_differs=differs)
        with time_limit(timeout, may_exit=in_worker):
            return measure(job)._replace(worker_differs=differs)
    except FAILURES as error:
        return Outcome(error=described(error))
