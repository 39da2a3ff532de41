"""The claims of Luo, Lin, Huang and Chen (2021)."""

import pandas as pd

from mmo_core.problems import WITH_LOCAL_SET
from mmo_core.study.claims.rules import (
    Claim,
    Evidence,
    Finding,
    all_of,
    at_least,
    claim,
    every,
    exceptions,
    listed,
)

CLAIMS: list[Claim] = []


@claim(CLAIMS, "MMOEA-CAS has the best mean IGDX on 10 of the 22 problems.", "10")
def best_igdx(evidence: Evidence) -> Finding:
    return evidence.best_count("igdx", 10)


@claim(CLAIMS, "It has the best mean IGDF on 10 of the 22.", "10")
def best_igdf(evidence: Evidence) -> Finding:
    return evidence.best_count("igdf", 10)


@claim(CLAIMS, "It is best in both on all six problems with a local set.", "6 of 6")
def best_with_local_sets(evidence: Evidence) -> Finding:
    local = evidence.on(WITH_LOCAL_SET)
    both = local.best("igdx").mmoea_cas & local.best("igdf").mmoea_cas
    return every(both), exceptions(both)


@claim(
    CLAIMS,
    "Of 44 tests it wins 31, 32, 25 and 32, and loses 9, 9, 14 and 10, against Omni-optimizer, DN-NSGA-II, "
    "MO_Ring_PSO_SCD and TriMOEA-TA&R.",
    "as claimed",
)
def wins_and_losses(evidence: Evidence) -> Finding:
    marked = pd.concat([evidence.marks("igdx"), evidence.marks("igdf")])
    wins, losses = (marked == "worse").sum(), (marked == "better").sum()
    verdicts = [at_least(count, claimed, 44) for count, claimed in zip(wins, (31, 32, 25, 32))]
    verdicts += [at_least(44 - count, 44 - claimed, 44) for count, claimed in zip(losses, (9, 9, 14, 10))]
    return all_of(*verdicts), f"wins {', '.join(map(str, wins))}; loses {', '.join(map(str, losses))}"


@claim(CLAIMS, "Omni-optimizer and DN-NSGA-II never have a significantly better IGDX.", "never")
def never_beaten_by_the_oldest(evidence: Evidence) -> Finding:
    better = evidence.marks("igdx")[["omni_optimizer", "dn_nsga2"]] == "better"
    return every(~better), f"problems where they do: {listed(better.sum())}"


@claim(CLAIMS, "On MMF10 only MMOEA-CAS ends on both the global and the local set.", "one run each, Fig. 3")
def both_sets_of_mmf10(evidence: Evidence) -> Finding:
    return evidence.reach_all_sets("MMF10", ["mmoea_cas"])


@claim(CLAIMS, "On SYM-PART rotated, only it and MO_Ring_PSO_SCD reach all nine sets.", "one run each, Fig. 2")
def nine_sets_of_sym_part(evidence: Evidence) -> Finding:
    return evidence.reach_all_sets("SYM_PART_rotated", ["mmoea_cas", "mo_ring_pso_scd"])
