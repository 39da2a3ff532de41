"""The claims of the MMOEA-CAS paper, each with its test. They are numbered in the order of this file.

`PAPER.claim(...)(test)` registers a ready-made test, such as one from `best_on` or `only`.
"""

from functools import partial

from mmo_compendium.analysis.claims import Finding, all_of, always, at_least, best_on, every, listed, only
from mmo_compendium.analysis.evidence import Evidence
from mmo_compendium.papers.mmoea_cas.protocol import PAPER
from mmo_core.problems import WITH_LOCAL_SET

N_TESTS = 44  # against each rival: 22 problems, in IGDX and in IGDF
CLAIMED_WINS = {"omni_optimizer": 31, "dn_nsga2": 32, "mo_ring_pso_scd": 25, "trimoea_tar": 32}
CLAIMED_LOSSES = {"omni_optimizer": 9, "dn_nsga2": 9, "mo_ring_pso_scd": 14, "trimoea_tar": 10}


PAPER.claim(
    "MMOEA-CAS has the best mean IGDX on 10 of the 22 problems.",
    printed="10",
)(best_on("igdx", claimed=10))

PAPER.claim(
    "It has the best mean IGDF on 10 of the 22.",
    printed="10",
)(best_on("igdf", claimed=10))


@PAPER.claim("It is best in both on all six problems with a local set.", printed="6 of 6")
def best_with_local_sets(evidence: Evidence) -> Finding:
    in_igdx = evidence.contest("igdx", on=WITH_LOCAL_SET).best["mmoea_cas"]
    in_igdf = evidence.contest("igdf", on=WITH_LOCAL_SET).best["mmoea_cas"]
    return always(in_igdx & in_igdf, "first place")


@PAPER.claim(
    "Of 44 tests it wins 31, 32, 25 and 32, and loses 9, 9, 14 and 10, against Omni-optimizer, DN-NSGA-II, "
    "MO_Ring_PSO_SCD and TriMOEA-TA&R.",
    printed="as claimed",
)
def wins_and_losses(evidence: Evidence) -> Finding:
    tally = evidence.contest("igdx").tally("mmoea_cas") + evidence.contest("igdf").tally("mmoea_cas")
    verdict_on = partial(at_least, of=N_TESTS, exactly=evidence.is_printed)

    verdicts = []
    for rival, claimed in CLAIMED_WINS.items():
        verdicts.append(verdict_on(tally.wins[rival], claimed))
    for rival, claimed in CLAIMED_LOSSES.items():
        # Losing at most k tests is the same as not losing at least 44 - k.
        verdicts.append(verdict_on(N_TESTS - tally.loses[rival], N_TESTS - claimed))

    wins = ", ".join(tally.wins.astype(str))
    losses = ", ".join(tally.loses.astype(str))
    return Finding(all_of(*verdicts), f"wins {wins}; loses {losses}", f"{wins} wins and {losses} losses")


@PAPER.claim("Omni-optimizer and DN-NSGA-II never have a significantly better IGDX.", printed="never")
def never_beaten_by_the_oldest(evidence: Evidence) -> Finding:
    rival_marks = evidence.contest("igdx").marks(against="mmoea_cas")
    rival_is_better = rival_marks[["omni_optimizer", "dn_nsga2"]] == "better"
    return Finding(
        verdict=every(~rival_is_better),
        details=f"problems where they do: {listed(rival_is_better.sum())}",
        gist=f"{rival_is_better.sum().sum()} such losses in {rival_is_better.size} tests",
    )


PAPER.claim(
    "On MMF10 only MMOEA-CAS keeps local solutions beside the global ones.",
    printed="one run each, Fig. 3",
    part="sets",
)(only("MMF10", "mmoea_cas", part="sets"))

PAPER.claim(
    "On SYM-PART rotated, only it and MO_Ring_PSO_SCD reach all nine sets.",
    printed="one run each, Fig. 2",
    part="sets",
)(only("SYM_PART_rotated", "mmoea_cas", "mo_ring_pso_scd", part="sets"))
