"""Figures, in one style: decision space beside objective space, the true sets in grey behind."""

from mmo_compendium.report.plots.charts import course, lines, ours_against_printed, sweep
from mmo_compendium.report.plots.scatters import fronts, gallery, panels, points, true_sets
from mmo_core.plots.spaces import plot

__all__ = [
    "course",
    "fronts",
    "gallery",
    "lines",
    "ours_against_printed",
    "panels",
    "plot",
    "points",
    "sweep",
    "true_sets",
]
