"""Tell how a batch of runs is going: a bar for a person, and plain lines for a log or a pipe."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from tqdm import tqdm

ReportRun = Callable[[float], object]  # to be called with the processor seconds of each finished run


def _can_redraw() -> bool:
    """Whether the output goes to a terminal or a notebook."""
    return sys.stderr.isatty() or "ipykernel" in sys.modules


@contextmanager
def _bar(title: str, to_run: int) -> Iterator[ReportRun]:
    # Without smoothing, the time left comes from the mean speed of all runs so far.
    with tqdm(desc=title, total=to_run, unit="run", file=sys.stderr, smoothing=0, mininterval=1) as bar:
        yield lambda seconds: bar.update()


@contextmanager
def _first_and_last_line(title: str, to_run: int, cached: int) -> Iterator[ReportRun]:
    start = time.perf_counter()
    announcement = f"{title}: {to_run:,} runs"
    if cached:
        announcement += f", and {cached:,} cached"
    print(announcement, file=sys.stderr, flush=True)

    run_seconds: list[float] = []
    yield run_seconds.append

    elapsed = time.perf_counter() - start
    summary = f"{title}: done in {elapsed:.0f} s ({sum(run_seconds):.0f} processor seconds in the algorithms)"
    print(summary, file=sys.stderr, flush=True)


def progress(title: str | None, to_run: int, cached: int) -> AbstractContextManager[ReportRun]:
    """A context that reports on `to_run` runs, beside `cached` ones that need no running.

    It gives a function to call with the processor seconds of each finished run. Without a title, nothing is printed.
    """
    if title is None or not to_run or sys.stderr is None:
        return nullcontext(lambda seconds: None)
    if _can_redraw():
        return _bar(title, to_run)
    return _first_and_last_line(title, to_run, cached)
