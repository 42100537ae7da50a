"""The errors and warnings that TVGL raises on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class Cancelled(Exception):
    """The caller's `cancel` function asked for the work to stop."""


class ConvergenceWarning(UserWarning):
    """The solver ran out of iterations before the duality gap reached the tolerance."""


class WorkerError(RuntimeError):
    """A worker process ended before it finished its work."""
