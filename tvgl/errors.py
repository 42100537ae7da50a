"""The errors and warnings that TVGL raises on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class OutOfMemory(InputError, MemoryError):
    """An allocation failed. The message names the settings that would need less."""

    REMEDY = (
        "Set a longer window, which makes fewer slices; keep fewer signals or lags; or set start "
        "and end to a shorter range."
    )

    def __str__(self) -> str:
        return f"The machine ran out of memory. {self.REMEDY}"


class Cancelled(Exception):
    """The caller's `cancel` function asked for the work to stop."""


class ConvergenceWarning(UserWarning):
    """The solver ran out of iterations before the duality gap reached the tolerance."""


class WorkerError(RuntimeError):
    """A worker process ended before it finished its work."""
