"""Our own comparisons: the two leagues, Sieve's trials, and the verdict across the papers."""
