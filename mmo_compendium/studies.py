"""Everything that can be reproduced by name: the papers, the two leagues and Sieve's trials."""

from mmo_compendium.analysis.paper import Paper
from mmo_compendium.leagues import first_league, second_league, sieve_trials
from mmo_compendium.papers import PAPERS
from mmo_core.names import resolve

_OUR_OWN = (first_league.PAPER, second_league.PAPER, sieve_trials.PAPER)

STUDIES: dict[str, Paper] = PAPERS | {study.key: study for study in _OUR_OWN}


def get_paper(name: str) -> Paper:
    """Find a paper, or one of our own studies, by name.

    The name is its key, the stem of its result files, or that of its notebook with or without the number.
    """
    aliases: dict[str, str] = {}
    for study in STUDIES.values():
        unnumbered = study.notebook.partition("_")[2]
        aliases |= dict.fromkeys([study.stem, study.notebook, unnumbered], study.key)
    return STUDIES[resolve(name, STUDIES, "paper", aliases)]
