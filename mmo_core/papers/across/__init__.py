"""What needs all the papers at once: the league's standings and their figures, and the verdict."""
