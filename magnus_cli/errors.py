"""The errors that reach a user. Each message names the place and the cause."""


class MagnusError(Exception):
    """Work could not be finished: a worker died, a cluster is out of reach, an extra is missing."""


class InputError(MagnusError, ValueError):
    """The input or the request is wrong, ambiguous, or past a stated limit."""
