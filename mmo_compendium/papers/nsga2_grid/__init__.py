"""NSGA-II-Gr, by Javadi, Ramirez-Atencia and Mostaghim (2020)."""

from mmo_compendium.papers.nsga2_grid import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.nsga2_grid.protocol import PAPER as PAPER
from mmo_compendium.papers.nsga2_grid.tables import ablation as ablation  # TEMPORARY re-export
from mmo_compendium.papers.nsga2_grid.tables import ablation_effects as ablation_effects  # TEMPORARY re-export
from mmo_compendium.papers.nsga2_grid.tables import ablation_in_words as ablation_in_words  # TEMPORARY re-export
from mmo_compendium.papers.nsga2_grid.tables import relative_igdx as relative_igdx  # TEMPORARY re-export
from mmo_compendium.papers.nsga2_grid.tables import table_one as table_one  # TEMPORARY re-export
