"""One page for a quick run: how near it came to print, its figures, and the verdicts of the stored full runs."""

from collections.abc import Iterator, Sequence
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
    "img{max-width:100%;display:block;margin:1em 0}td,th{text-align:left;padding:.2em .6em;border-top:1px solid #ddd}"
    "table{border-collapse:collapse}summary{cursor:pointer;margin:1em 0}"
)


def in_a_line(paper: Paper, rows: pd.DataFrame) -> str:
    counted = f"{len(rows):,} runs on {rows.problem.nunique()} problems"
    if not paper.proposes:
        return f"{counted}."
    found = agreement(distances_of(compare_with_printed(paper, rows)))
    return (
        f"{counted}; {found.close:.0%} of their {found.cells} distances are within a factor of {RATIO_LIMIT} of print."
    )


def _section(paper: Paper, out: Path) -> Iterator[str]:
    figures = sorted((out / "figures" / paper.stem).glob("*.png"), key=lambda file: (file.stem != "agreement", file))
    images = [
        f'<img src="{quote(f.relative_to(out).as_posix())}" alt="{escape(f.stem)}" loading="lazy">' for f in figures
    ]
    yield f"<h2>{escape(paper.title)}</h2><p>{escape(in_a_line(paper, load(paper.stem, out)['main']))} "
    yield f"Its notebook is <code>notebooks/{escape(paper.notebook)}.ipynb</code>.</p>"
    yield from images[:1]
    if paper.proposes:
        claims = pd.read_csv(ROOT / "data" / "tables" / "claims.csv").query("paper == @paper.key")
        table = claims[["claim", "verdict"]].rename(columns={"verdict": "verdict of the stored full runs"})
        yield table.to_html(index=False, border=0)
    if images[1:]:
        yield f"<details><summary>{len(images) - 1} more figures</summary>{''.join(images[1:])}</details>"


def write_overview(papers: Sequence[Paper], out: Path) -> Path:
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>A quick run</title><style>{STYLE}</style>',
        "<h1>A quick run</h1><p>It has a few runs on a few problems: enough to see the papers' numbers come back, and "
        "too few to judge a claim. <code>mmo reproduce</code> runs the full protocols.</p>",
        *(part for paper in papers for part in _section(paper, out)),
    ]
    write_atomically(page := out / "index.html", "\n".join(parts) + "</html>\n")
    return page
