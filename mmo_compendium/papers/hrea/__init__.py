"""HREA, by Li, Yao, Zhang, Wang and Wang (2023)."""

from mmo_compendium.papers.hrea import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.hrea.protocol import GLOBAL as GLOBAL  # TEMPORARY re-export
from mmo_compendium.papers.hrea.protocol import LOCAL as LOCAL  # TEMPORARY re-export
from mmo_compendium.papers.hrea.protocol import PAPER as PAPER
from mmo_compendium.papers.hrea.tables import quoted_entrants as quoted_entrants  # TEMPORARY re-export
from mmo_compendium.papers.hrea.tables import sweep_ranks as sweep_ranks  # TEMPORARY re-export
from mmo_compendium.papers.hrea.tables import variances as variances  # TEMPORARY re-export
