"""One page for a quick run: how near it came to print, its figures, and the verdicts of the stored full runs."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from mmo_compendium.analysis.agreement import RATIO_LIMIT, agreement, compare_with_printed, distances_of
from mmo_compendium.analysis.paper import Paper
from mmo_compendium.folders import ROOT
from mmo_compendium.runs.result_files import load
from mmo_core.disk import write_atomically

STYLE = (
    "body{font:16px/1.5 sans-serif;max-width:62em;margin:2em auto;padding:0 1em;color:#222;background:#fff}"
    "img{max-width:100%;display:block;margin:1em 0}"
    "td,th{text-align:left;padding:.2em .6em;border-top:1px solid #ddd}"
    "table{border-collapse:collapse}"
    "summary{cursor:pointer;margin:1em 0}"
)
HEAD = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>A quick run</title><style>{STYLE}</style>'
INTRODUCTION = (
    "<h1>A quick run</h1><p>It has a few runs on a few problems: enough to see the papers' numbers come back, and "
    "too few to judge a claim. <code>mmo reproduce</code> runs the full protocols.</p>"
)


def in_a_line(paper: Paper, rows: pd.DataFrame) -> str:
    """A sentence on a study's runs: how many there are and, unless it is a league, how near they come to print."""
    counts = f"{len(rows):,} runs on {rows.problem.nunique()} problems"
    if not paper.proposes:
        return f"{counts}."
    cells = compare_with_printed(paper, rows)
    found = agreement(distances_of(cells))
    return (
        f"{counts}; {found.close:.0%} of their {found.cells} distances are within a factor of {RATIO_LIMIT} of print."
    )


def _image_tags(paper: Paper, out: Path) -> list[str]:
    """A tag for each of the paper's figures: the one on agreement first, and the others by name."""
    files = (out / "figures" / paper.stem).glob("*.png")
    tags = []
    for file in sorted(files, key=lambda file: (file.stem != "agreement", file)):
        address = quote(file.relative_to(out).as_posix())
        tags.append(f'<img src="{address}" alt="{escape(file.stem)}" loading="lazy">')
    return tags


def _stored_verdicts(paper: Paper) -> str:
    claims = pd.read_csv(ROOT / "data" / "tables" / "claims.csv")
    table = claims.loc[claims.paper == paper.key, ["claim", "verdict"]]
    table = table.rename(columns={"verdict": "verdict of the stored full runs"})
    return table.to_html(index=False, border=0)


def _section(paper: Paper, out: Path) -> list[str]:
    """The lines of HTML for one study. All figures but the first are folded away."""
    summary = in_a_line(paper, load(paper.stem, out)["main"])
    lines = [
        f"<h2>{escape(paper.title)}</h2><p>{escape(summary)} ",
        f"Its notebook is <code>notebooks/{escape(paper.notebook)}.ipynb</code>.</p>",
    ]
    images = _image_tags(paper, out)
    if images:
        lines.append(images[0])
    if paper.proposes:
        lines.append(_stored_verdicts(paper))
    folded = images[1:]
    if folded:
        lines.append(f"<details><summary>{len(folded)} more figures</summary>{''.join(folded)}</details>")
    return lines


def write_overview(papers: Sequence[Paper], out: Path) -> Path:
    """Write `index.html` for the results and figures under `out`, and return its path."""
    lines = [HEAD, INTRODUCTION]
    for paper in papers:
        lines += _section(paper, out)
    page = out / "index.html"
    write_atomically(page, "\n".join(lines) + "</html>\n")
    return page
