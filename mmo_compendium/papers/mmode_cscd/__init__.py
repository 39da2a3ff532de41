"""An undated report on MMODE_CSCD, which proposes a variant with Ward clustering."""

from mmo_compendium.papers.mmode_cscd import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.mmode_cscd.protocol import PAPER as PAPER
