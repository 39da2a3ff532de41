"""Our own comparisons: the two leagues, Sieve's trials, and the verdict across the papers.

A league runs many algorithms under one protocol, and ranks them over all its problems.
"""
