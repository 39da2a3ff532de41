"""The parts of Sieve that an ablation can switch off."""

from typing import NamedTuple


class Parts(NamedTuple):
    """Each field is one part. The comment says what happens without it."""

    scouts: bool = True  # only the children of known points explore
    ridges: bool = True  # every hopeful point lives, untested
    tilt: bool = True  # dominance is the plain one
    flattening: bool = True  # cells are cut from the band of living points as it is
    polishing: bool = True  # the cells' centres stay where they are
    placing: bool = True  # the answer is chosen among the living points
    pushers: bool = True  # no population works on the best front alone
    model: bool = True  # the searches run on a small budget too
    diving: bool = True  # no descent runs during the search
    ranks: bool = True  # objectives are measured by their values alone
    confirming: bool = True  # all that lives may be in the answer, and none of it is known to be a local set
    covering: bool = True  # stretches of the best front may be missing from the answer
