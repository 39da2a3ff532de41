"""From a run's solutions to what its user reads: the `Result`, its sets and tables, and its file."""

from mmo_core.results.records import Snapshot
from mmo_core.results.result import Result, load_result

__all__ = ["Result", "Snapshot", "load_result"]
