"""The site builds without a warning, and holds what a reader needs. The browser test tries it out."""

import re
from html import unescape
from urllib.parse import unquote

import nbformat
import pytest

import mmo_core as mmo
from mmo_compendium.folders import ROOT
from website.__main__ import build
from website.pages import NOTEBOOKS

pytestmark = pytest.mark.xdist_group("website")


def text_of(page):
    return page.read_text(encoding="utf-8")


def test_every_notebook_and_page_of_the_manual_is_there(site):
    for path in [*NOTEBOOKS, *ROOT.glob("docs/*.md")]:
        assert (site / path.relative_to(ROOT)).with_suffix(".html").exists()


def test_every_public_name_is_in_the_reference(site):
    reference = "".join(text_of(page) for page in site.glob("reference/*.html"))
    for module in (mmo, mmo.parts):
        assert all(f'id="{module.__name__}.{name}"' in reference for name in module.__all__ if name != "parts")
    assert all(f">{key}<" in reference for key in mmo.ALGORITHMS)


def test_every_link_and_anchor_leads_somewhere_and_no_script_is_remote(site):
    anchors = {page: set(re.findall(r' id="([^"]*)"', text_of(page))) for page in site.rglob("*.html")}
    for page in anchors:
        text = text_of(page)
        assert not re.search(r'<(script|img|link)[^>]* (src|href)="(https?:)?//', text), page.name
        for path, anchor in re.findall(r'(?:href|src)="(?!https?:|data:)([^"#?]*)(?:\?[^"#]*)?#?([^"]*)"', text):
            target = (page.parent / unquote(path)).resolve() if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or unquote(anchor) in anchors[target], (page.name, path, anchor)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_figures_have_their_titles_as_alt_text_and_hidden_cells_are_folded(site, path):
    cells = nbformat.read(path, 4).cells
    page = text_of(site / "notebooks" / f"{path.stem}.html")
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    titles = [" ".join(data["text/plain"][len("<Figure: ") : -1].split()) for data in outputs if "image/png" in data]
    assert all(titles) and [unescape(alt) for alt in re.findall(r'<img alt="([^"]*)"', page)] == titles
    n_hidden = sum(bool({"hide-cell", "hide-input"} & set(cell.metadata.get("tags", ()))) for cell in cells)
    assert len(re.findall(r'<details class="[^"]*\bhide\b', page)) == n_hidden


def test_a_folder_with_other_files_is_not_replaced(tmp_path):
    (tmp_path / "thesis.txt").touch()
    assert build(tmp_path) == 2 and (tmp_path / "thesis.txt").exists()
