"""What a call had found when an error or Ctrl-C ended it."""

from collections.abc import Callable
from functools import cache
from typing import Any

_latest: list[Callable[[], Any]] = []


def hand_over(error: BaseException, make: Callable[[], Any], description: str) -> None:
    """Let the exception carry what was found, and keep that for `recover`."""
    _latest[:] = [cache(make)]  # before it is made, so that a second Ctrl-C loses nothing
    vars(error)["result"] = recover()  # past any rule that the user's exception has for its attributes
    note = f"{description} is kept: `mmo.recover()` returns it, and it is this exception's `result`."
    vars(error).setdefault("__notes__", []).append(note)


def recover() -> Any:
    """Get what the last call that ended in an error or Ctrl-C had found by then.

    The exception has the same as its attribute `result`. But at a prompt, the next error replaces that exception.

    Returns
    -------
    Result or pandas.DataFrame
        From `minimize`, the answer that its evaluations hold. From `run_study` or `compare`, the finished rows.

    Raises
    ------
    LookupError
        If no call in this process has ended so, with something to show.

    Examples
    --------
    >>> import mmo_core as mmo
    >>> def interrupt(snapshot):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     mmo.minimize("MMF1", "nsga2", pop_size=20, seed=1, callback=interrupt)
    ... except KeyboardInterrupt:
    ...     pass
    >>> len(mmo.recover().evaluations)
    20
    """
    if not _latest:
        raise LookupError("there is nothing to recover: no run or study has ended early, with something to show")
    return _latest[0]()
