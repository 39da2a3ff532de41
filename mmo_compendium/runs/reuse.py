"""Which runs of a study go into the cache, and which may be taken from it."""

from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from mmo_compendium.runs.cache import RunCache
from mmo_compendium.runs.environment import environment
from mmo_compendium.runs.job import Job, Outcome
from mmo_compendium.runs.keys import Identities
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.rechecking import difference, is_mended


def _has_changed(outcome: Outcome, caller: Caller) -> bool:
    return is_mended(np.array(outcome.failures), caller) or bool(difference(outcome.witness_groups(), caller))


class Reuse:
    """The jobs of one call of `run_jobs`, by their numbers, and the `outcomes` that are known so far."""

    def __init__(
        self, jobs: Sequence[Job], outcomes: dict[int, Outcome], store: RunCache | None, recomputed: set[str] | None
    ) -> None:
        identities = Identities()
        self.jobs = jobs
        self.outcomes = outcomes
        self.identities = [identities.of(job) for job in jobs]
        self.environments = [environment()]  # a run that was made in any of these will do
        self._store = store
        self._recomputed = recomputed

        # A user's algorithm is known by what it does. So its first run on a problem is always made, and the others are
        # kept under that run's course.
        firsts: dict[tuple[int, int, int], int] = {}
        self.leader_of = {
            number: firsts.setdefault((id(job.problem), id(job.algorithm), id(job.settings)), number)
            for number, job in enumerate(jobs)
            if self.is_cached(number) and not self.identities[number].is_our_algorithm
        }

    def is_cached(self, number: int) -> bool:
        identity = self.identities[number]
        is_ours = identity.is_our_problem and identity.is_our_algorithm
        return self._store is not None and (is_ours or self._store.keeps_users_runs)

    def needs_witnesses(self, number: int) -> bool:
        return self.is_cached(number) and not self.identities[number].is_our_problem

    def look_up(self, numbers: Sequence[int]) -> list[int]:
        """Take these jobs' outcomes from the cache where it has them. Returns the jobs that are left to run."""
        found = {number: outcome for number in numbers if (outcome := self._stored(number))}
        stale = set()  # a change that one run's witnesses show may matter to all runs on that problem
        with threadpool_limits(1):
            for number in filter(self.needs_witnesses, found):
                problem = self.jobs[number].problem
                if id(problem) not in stale and _has_changed(found[number], Caller(problem)):
                    stale.add(id(problem))
        self.outcomes |= {number: each for number, each in found.items() if id(self.jobs[number].problem) not in stale}
        return [number for number in numbers if number not in self.outcomes]

    def keep(self, number: int, outcome: Outcome) -> None:
        self.outcomes[number] = outcome
        key = self._key(number, outcome.environment)
        if self._store and key and not outcome.error:
            self._store.put(key, outcome)
            if self._recomputed is not None:
                self._recomputed.add(key)

    def _key(self, number: int, place: dict[str, str]) -> str | None:
        course = self.outcomes[self.leader_of[number]].course if number in self.leader_of else "ours"
        if not (self.is_cached(number) and course):  # a first run that failed has no course
            return None
        return self.identities[number].key(self.jobs[number], place, course)

    def _stored(self, number: int) -> Outcome | None:
        for place in self.environments:
            key = self._key(number, place)
            is_trusted = self._recomputed is None or key in self._recomputed
            if self._store and key and is_trusted and (outcome := self._store.get(key)):
                return outcome
        return None
