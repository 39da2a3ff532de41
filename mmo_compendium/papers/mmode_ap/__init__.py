"""MMODE_AP, by Qu, Xiao, Chen and Li (2024). We run a reconstruction of it."""

from mmo_compendium.papers.mmode_ap import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.mmode_ap.protocol import LOCAL as LOCAL  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.protocol import PAPER as PAPER
from mmo_compendium.papers.mmode_ap.tables import both_volumes as both_volumes  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.tables import friedman_places as friedman_places  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.tables import one_problem as one_problem  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.tables import table_one as table_one  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.tables import volume_agreement as volume_agreement  # TEMPORARY re-export
from mmo_compendium.papers.mmode_ap.tables import volume_ranks as volume_ranks  # TEMPORARY re-export
