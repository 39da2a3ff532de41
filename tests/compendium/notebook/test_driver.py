"""Which notebooks the driver runs, and in what order."""

import pytest

from mmo_compendium.notebook import driver
from mmo_compendium.studies import STUDIES


@pytest.fixture
def remade(monkeypatch):
    calls = []

    def remake(task, title=None, scheduler=None, **_):
        calls.append((task.notebook, task.paper is not None, title, scheduler))

    monkeypatch.setattr(driver, "_remake", remake)
    monkeypatch.setattr(driver, "_animate", lambda out: calls.append(("animation",)))
    monkeypatch.setattr(driver, "write_overview", lambda papers, out: out)
    return calls


@pytest.mark.parametrize(
    ("profile", "scheduler", "computes", "title"),
    [
        ("full", None, True, "hrea"),
        ("quick", "cluster", True, "hrea"),
        ("quick", None, True, None),
        ("stored", None, False, None),
    ],
)
def test_only_a_full_study_or_one_on_a_cluster_shows_its_progress(
    remade, tmp_path, profile, scheduler, computes, title
):
    driver.reproduce(["hrea"], profile, False, 1, tmp_path, scheduler)
    assert remade == [("04_hrea", computes, title, scheduler)]


@pytest.mark.parametrize("profile", ["stored", "full"])
def test_without_names_each_notebook_runs_once_and_then_the_animation(remade, tmp_path, profile):
    driver.reproduce([], profile, False, 1, tmp_path)
    studies = [paper.notebook for paper in STUDIES.values()]
    assert [call[0] for call in remade] == [*studies, *driver.TUTORIALS, "animation"]


def test_a_quick_run_has_every_study_and_no_tutorial(remade, tmp_path):
    driver.reproduce([], "quick", False, 1, tmp_path)
    studies = [paper.notebook for paper in STUDIES.values()]
    assert [call[0] for call in remade] == studies[::-1]
