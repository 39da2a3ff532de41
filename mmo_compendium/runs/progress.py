"""Tell how a batch of runs is going: a bar for a person, and plain lines for a log or a pipe."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


def _can_redraw() -> bool:
    return sys.stderr.isatty() or "ipykernel" in sys.modules


@contextmanager
def progress(title: str | None, to_run: int, cached: int) -> Iterator[Callable[[float], object]]:
    """Gives a function to call with the processor seconds of each finished run. Without a title, nothing is said."""
    if title is None or not to_run or sys.stderr is None:
        yield lambda seconds: None
    elif _can_redraw():
        with tqdm(desc=title, total=to_run, unit="run", file=sys.stderr, smoothing=0, mininterval=1) as bar:
            yield lambda seconds: bar.update()
    else:
        start, spent = time.perf_counter(), list[float]()
        print(f"{title}: {to_run:,} runs" + f", and {cached:,} cached" * bool(cached), file=sys.stderr, flush=True)
        yield spent.append
        took = f"{time.perf_counter() - start:.0f} s ({sum(spent):.0f} processor seconds in the algorithms)"
        print(f"{title}: done in {took}", file=sys.stderr, flush=True)
