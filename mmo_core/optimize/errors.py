"""Errors of the machinery around a user's function."""


class EvaluatorError(Exception):
    """The log or the workers failed, and not the user's function. So `on_failure` does not cover it."""


class CheckpointError(EvaluatorError, ValueError):
    """The log cannot serve this run. It is left as it is."""
