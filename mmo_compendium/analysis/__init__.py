"""From rows to numbers: summaries, tests, ranks, agreement, and the sets in a result."""
