"""MMOEA-CAS, by Luo, Lin, Huang and Chen (2021)."""

from mmo_compendium.papers.mmoea_cas import claims as claims  # importing it registers the claims with PAPER
from mmo_compendium.papers.mmoea_cas.protocol import PAPER as PAPER
