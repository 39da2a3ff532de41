"""`mmo reproduce --verify`: do the stored runs come from this code? `reruns` makes a sample again; this judges it."""

from collections.abc import Sequence
from importlib.util import find_spec

import numpy as np

from mmo_compendium.report.tables import count
from mmo_compendium.runs import result_files
from mmo_compendium.runs.environment import NUMERICAL_PACKAGES, portable_environment
from mmo_compendium.studies import STUDIES, get_paper
from mmo_compendium.verify.reruns import Rerun, of_few_evaluations, of_pymoos_problems, of_studies

LARGEST_MEDIAN_RATIO = 1.3  # between the scores of reruns and of stored runs, where only statistics can be asked
FEWEST_FOR_A_MEDIAN = 5


def obstacle(stem: str, is_portable: bool) -> str | None:
    """Why such runs of a study need not repeat here, or None if they must."""
    stored, here = result_files.manifest(stem)["environment"], portable_environment()
    for package in NUMERICAL_PACKAGES:
        if here[package] != stored[package]:
            return f"{package} is {here[package]} here, and not the pinned {stored[package]}"
    if not here["system"].startswith("Linux x86_64"):
        return "this is not Linux on x86-64"
    if "X86_V3" not in here["simd"]:
        return "this processor has no fused multiply-add, so the C library rounds sines and powers otherwise"
    if not is_portable and any(here.get(fact) != stored.get(fact) for fact in ("processor", "blas")):
        return "Sieve and the floor use linear algebra whose last bits depend on the processor"
    return None


def _statistically(reruns: list[Rerun]) -> tuple[str, bool]:
    """Judge the runs that took another course, and were free to, by their scores."""
    ratios = [max(each.new, each.stored) / max(min(each.new, each.stored), np.finfo(float).tiny) for each in reruns]
    median = float(np.median(ratios))
    text = f"For these only a statistical check is possible: the median score is off by a factor of {median:.2f}"
    if len(reruns) < FEWEST_FOR_A_MEDIAN:
        return f"{text}, but they are too few to judge.", True
    return f"{text}, and up to {LARGEST_MEDIAN_RATIO} passes.", median <= LARGEST_MEDIAN_RATIO


def judged(reruns: Sequence[Rerun]) -> tuple[str, bool]:
    """What the reruns show, in plain words, and whether all is as it should be."""
    lines = []
    for stem in dict.fromkeys(each.stem for each in reruns):
        own = [each for each in reruns if each.stem == stem]
        scope = count(len({each.experiment for each in own}), "experiment")
        lines.append(f"{stem}: {sum(each.repeats for each in own)} of {len(own)} runs repeat, in {scope}.")
    n_repeating = sum(each.repeats for each in reruns)
    lines += ["", f"In all, {n_repeating} of {len(reruns)} sampled runs give their stored numbers, to seven digits."]

    by_obstacle: dict[str | None, list[Rerun]] = {}
    for each in reruns:
        if not each.repeats:
            by_obstacle.setdefault(obstacle(each.stem, each.is_portable), []).append(each)
    has_passed = None not in by_obstacle
    for reason, differing in by_obstacle.items():
        lines += [
            "",
            f"These need not repeat, since {reason}:" if reason else "These should have repeated, and did not:",
        ]
        lines += [f"  {each}" for each in differing]
        if reason:
            text, is_alike = _statistically(differing)
            lines.append(text)
            has_passed &= is_alike
    lines += ["", "Passed." if has_passed else "FAILED: the stored runs are not those of this code."]
    return "\n".join(lines), has_passed


def verify(names: Sequence[str], jobs: int, sample: int) -> tuple[str, bool]:
    """Rerun the `sample` with this number, of the studies with these `names` or of all. Returns as `judged` does."""
    studies = list(STUDIES.values()) if not names else list({each.key: each for each in map(get_paper, names)}.values())
    if sample < 0:
        raise ValueError(f"--sample must be at least 0; got {sample}")
    rng = np.random.default_rng(sample)
    reruns = of_studies(studies, jobs, rng)
    note = ""
    if any(study.key == "sieve" for study in studies):
        if find_spec("pymoo"):
            reruns += of_pymoos_problems(jobs, rng) + of_few_evaluations(rng)
            note = "Optuna's stored runs are not rerun: they need PyTorch, and take minutes each.\n"
        else:
            note = "Sieve's runs on pymoo's problems are not rerun: pymoo is not installed.\n"
    text, has_passed = judged(reruns)
    return note + text, has_passed
