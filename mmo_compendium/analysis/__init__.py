"""From rows to numbers: summaries, tests, ranks, agreement with the papers, claims, and pooled reference sets."""
