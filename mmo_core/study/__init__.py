"""Many runs: protocols, runner, store, statistics, printed numbers, tables and plots."""
