"""Many runs: what to run, where to run it, and where the rows are kept."""
