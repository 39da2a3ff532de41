"""What the README and the manual say must be what the data and the code say."""

import re
from urllib.parse import unquote

import nbformat
import pandas as pd
import pytest

import mmo_core as mmo
from mmo_compendium.folders import ROOT
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.leagues.second_standings import SecondLeague
from mmo_compendium.leagues.verdict import Verdict
from mmo_compendium.runs import result_files
from mmo_core.algorithms import CATALOGUE

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("data/*/README.md"), *ROOT.glob("notebooks/*.ipynb")]


@pytest.fixture(scope="module")
def verdict():
    return Verdict()


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")


def test_the_readme_quotes_the_data(verdict):
    readme = prose(ROOT / "README.md")
    assert str(verdict.headline()) in readme
    assert str(SecondLeague(result_files.load("applied")).advice(League(result_files.load("league")))) in readme
    assert str(verdict.findings(League(result_files.load("league")))) in readme


def test_the_committed_claims_are_those_of_the_stored_runs(verdict):
    assert (ROOT / "data" / "tables" / "claims.csv").read_text(encoding="utf-8") == verdict.claims_table().to_csv()
    assert len(verdict.claims) == 38
    for claim in verdict.claims.itertuples():
        file, function = claim.test.split("::")
        assert claim.why.endswith(".")
        assert (ROOT / claim.rows).exists() and f"def {function}(" in (ROOT / file).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", re.sub(r"(?s)```.*?```", "", prose(page))):
        file = page.parent / unquote(target) if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(file), flags=re.MULTILINE)
            assert anchor.lower() in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_algorithm_and_erratum_is_in_the_manual():
    algorithms, errata = prose(ROOT / "docs" / "algorithms.md"), prose(ROOT / "docs" / "errata.md")
    assert all(f"`{name}`" in algorithms for name in mmo.ALGORITHMS)
    notes = pd.concat(pd.read_csv(path).note for path in (ROOT / "data" / "published").glob("*.csv")).dropna()
    assert all(f"| {name} |" in errata for name in notes.str.findall(r"\b([A-Z]\d):").explode().dropna())


def test_the_readmes_example_runs(cache):
    (code,) = re.findall(r"(?s)```python\n(.*?)```", prose(ROOT / "README.md"))
    names = {}
    exec(code, names)
    assert names["comparison"].runs.algorithm.nunique() == 27


def test_the_manual_says_what_each_algorithm_depends_on():
    lines = prose(ROOT / "docs" / "algorithms.md").partition("## Units")[2].splitlines()
    for name, entry in CATALOGUE.items():
        assert any(
            line.startswith(f"| {', '.join(entry.depends_on.split()) or 'nothing'} |") and f"`{name}`" in line
            for line in lines
        )
