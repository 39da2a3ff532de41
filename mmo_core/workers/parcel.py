"""A payload on its way to a worker, which unpacks it once and keeps it for all its tasks."""

import pickle
import random
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import cloudpickle
import numpy as np

from mmo_core.workers import WorkerLost
from mmo_core.workers.module_values import Place, adopt, is_ours, own_modules, values_in

_unpacked = threading.local()  # a function may write to its arrays, so the threads of a dask worker get a copy each


def packed(payload: Any, module_values: Mapping[Place, Any]) -> bytes:
    """The payload and the values as one pickle, so that what they share stays shared."""
    try:
        return bytes(cloudpickle.dumps((payload, module_values)))
    except Exception as error:
        raise TypeError(
            f"the problem or the algorithm cannot be pickled, and so not sent to a worker ({error}). Open files, locks "
            "and connections inside the function, or use one process: pass jobs=1 without a timeout, or workers=1"
        ) from None


class _Reseeder(cloudpickle.Pickler):
    """Walks through a value as if to pickle it, and gives each random generator in it a fresh seed."""

    def __init__(self) -> None:
        super().__init__(SimpleNamespace(write=lambda data: None))

    def persistent_id(self, value: Any) -> str | None:
        if isinstance(value, np.random.BitGenerator):
            value.state = type(value)().state
        elif isinstance(value, np.random.RandomState | random.Random):
            value.seed()
        else:
            return None
        return "reseeded"


def unpacked(parcel: bytes) -> Any:
    """This worker's copy of the payload."""
    if getattr(_unpacked, "parcel", None) is not parcel:
        payload, module_values = pickle.loads(parcel)
        adopt(module_values)

        # Otherwise every worker would draw the same noise.
        users_modules = [name for name in own_modules() if not is_ours(name)]
        np.random.seed()  # noqa: NPY002  (the user's function may draw from it)
        random.seed()
        for value in [payload, *values_in(users_modules, hidden="__").values()]:
            with suppress(Exception):
                _Reseeder().dump(value)
        _unpacked.payload = payload
        _unpacked.parcel = parcel
    return _unpacked.payload


def serve(parcel: bytes, function: Callable[[Any, Any], Any], task: Any) -> Any:
    """Do a task. An exception is returned and not raised, so that it is never taken for a fault of the worker."""
    payload = unpacked(parcel)
    try:
        return function(payload, task)
    except SystemExit as error:
        return WorkerLost(f"SystemExit: {error}")
    except Exception as error:
        return _sendable(error)


def _sendable(error: Exception) -> Exception:
    """The error with its traceback as a note. One that would not survive the way back becomes a `RuntimeError`."""
    where = "".join(traceback.format_tb(error.__traceback__))
    try:
        copy: Exception = pickle.loads(cloudpickle.dumps(error))
    except Exception:
        copy = RuntimeError(f"{type(error).__name__}: {error}")
    copy.add_note(f"In the worker:\n{where}")
    return copy
