"""Stop work that takes too long, and describe the error that ended a run."""

import ctypes
import faulthandler
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from typing import TypeVar

Value = TypeVar("Value")

GRACE_SECONDS = 5  # how long the alarm has to take effect, before the whole worker is ended
_STDERR_DESCRIPTOR = 2  # for a process that was started without sys.__stderr__


class TimedOut(BaseException):
    """A time limit has passed. It is not an `Exception`, so that a user's `except Exception` does not swallow it."""


# What costs one run only. KeyboardInterrupt is left out, since it should stop the whole study.
FAILURES = (Exception, SystemExit, TimedOut)


def described(error: BaseException) -> str:
    """The error's type, its message and any notes that were added to it."""
    headline = f"{type(error).__name__}: {error}"
    notes = getattr(error, "__notes__", ())
    return " ".join([headline, *notes])


def _can_set_alarm() -> bool:
    """Windows has no alarms, and only the main thread may handle a signal."""
    return hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()


@contextmanager
def time_limit(seconds: float | None, may_exit: bool = False) -> Iterator[None]:
    """Raise `TimedOut` in the `with` block after `seconds`, if an alarm can be set. None means no limit.

    An alarm cannot interrupt compiled code. So with `may_exit`, which is for workers, the whole process is ended
    if the block is still running `GRACE_SECONDS` later.
    """

    def raise_timed_out(*_: object) -> None:
        raise TimedOut(f"it passed the timeout of {seconds:g} s")

    with ExitStack() as on_exit:
        if seconds and _can_set_alarm():
            previous_handler = signal.signal(signal.SIGALRM, raise_timed_out)
            on_exit.callback(signal.signal, signal.SIGALRM, previous_handler)
            on_exit.callback(signal.setitimer, signal.ITIMER_REAL, 0)  # 0 cancels the alarm
            signal.setitimer(signal.ITIMER_REAL, seconds)
        if seconds and may_exit:
            stderr = sys.__stderr__ or _STDERR_DESCRIPTOR
            faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True, file=stderr)
            on_exit.callback(faulthandler.cancel_dump_traceback_later)
        yield


def call_within(seconds: float | None, function: Callable[[], Value]) -> Value:
    """Call `function`, and raise `TimedOut` after `seconds`. Unlike `time_limit`, this also works without alarms."""
    if not seconds or _can_set_alarm():
        with time_limit(seconds):
            return function()

    outcome: Future[Value] = Future()

    def work() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)  # so that a hung one does not keep Python from ending
    thread.start()
    thread.join(seconds)
    if outcome.done():
        return outcome.result()
    # This ends the thread as soon as it runs Python code again, so that it does not go on using a core.
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(TimedOut))
    raise TimedOut(f"it passed the timeout of {seconds:g} s")
