"""The papers' claims, each tested by code on our runs."""

import pandas as pd

from mmo_core.study.claims import hrea, mmode_ap, mmode_cscd, mmoea_cas, nsga2_grid
from mmo_core.study.claims.rules import Evidence
from mmo_core.study.protocols import Paper
from mmo_core.study.store import Results, file_name
from mmo_core.study.tables import Table

CLAIMS = {
    module.__name__.rpartition(".")[2]: module.CLAIMS for module in (nsga2_grid, mmoea_cas, mmode_cscd, hrea, mmode_ap)
}


def tested_claims(paper: Paper, results: Results | None) -> pd.DataFrame:
    """A row per claim. Without the full protocol's `results`, none is tested."""
    untested = "not tested", "needs the full protocol"
    records = []
    for number, claim in enumerate(CLAIMS[paper.key], start=1):
        verdict, ours = untested if results is None else claim.test(Evidence(paper, results))
        records.append(
            {
                **{"paper": paper.key, "number": number, "claim": claim.text, "printed": claim.printed},
                **{"ours": ours, "verdict": verdict, "rows": f"data/results/{file_name(paper.stem, claim.part)}"},
                "test": f"mmo_core/study/claims/{paper.key}.py::{claim.test.__name__}",
                "command": f"./reproduce.sh {paper.key}",
            }
        )
    return pd.DataFrame(records)


def claims_table(paper: Paper, results: Results | None) -> Table:
    data = tested_claims(paper, results)
    text = data.set_index("number")[["claim", "printed", "ours", "verdict"]].rename_axis("")
    return Table(text, "The paper's claims, tested on our runs.", data, text.eq(text) & (text.columns == "verdict"))
