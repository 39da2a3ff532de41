"""An undated report on MMODE_CSCD, which proposes a variant with Ward clustering."""

from mmo_compendium.papers.mmode_cscd import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.mmode_cscd.protocol import PAPER as PAPER
from mmo_compendium.papers.mmode_cscd.tables import (
    ratios_to_the_variant as ratios_to_the_variant,  # TEMPORARY re-export
)
from mmo_compendium.papers.mmode_cscd.tables import two_by_two as two_by_two  # TEMPORARY re-export
from mmo_compendium.papers.mmode_cscd.tables import two_by_two_effects as two_by_two_effects  # TEMPORARY re-export
