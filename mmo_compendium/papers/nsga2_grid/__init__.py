"""NSGA-II-Gr, by Javadi, Ramirez-Atencia and Mostaghim (2020)."""

from mmo_compendium.papers.nsga2_grid import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.nsga2_grid.protocol import PAPER as PAPER
