"""MMODE_AP, by Qu, Xiao, Chen and Li (2024). We run a reconstruction of it."""

from mmo_compendium.papers.mmode_ap import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.mmode_ap.protocol import PAPER as PAPER
