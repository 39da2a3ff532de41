"""HREA, by Li, Yao, Zhang, Wang and Wang (2023)."""

from mmo_compendium.papers.hrea import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.hrea.protocol import PAPER as PAPER
