"""Stop work that takes too long, and turn whatever ends a run into words."""

import faulthandler
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

GRACE_SECONDS = 5


class TimedOut(BaseException):
    """Not an `Exception`, so that a user's `except Exception` does not swallow it."""


FAILURES = (Exception, SystemExit, TimedOut)


def described(error: BaseException) -> str:
    return " ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())])


@contextmanager
def time_limit(seconds: float | None, may_exit: bool = False) -> Iterator[None]:
    """Raise `TimedOut` after `seconds`, where the system has alarms.

    Compiled code does not hear an alarm. With `may_exit`, a worker process that overruns it is ended.
    """

    def ring(*_: object) -> None:
        raise TimedOut(f"it passed the timeout of {seconds:g} s")

    with ExitStack() as stack:
        if seconds and hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, ring))
            stack.callback(signal.setitimer, signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_REAL, seconds)
        if seconds and may_exit:
            faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True, file=sys.__stderr__ or 2)
            stack.callback(faulthandler.cancel_dump_traceback_later)
        yield
