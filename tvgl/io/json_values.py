"""Results as values that strict JSON can hold. It imports nothing that is slow to load."""

import math
from typing import Any


def jsonable(value: Any) -> Any:
    """Tables become records, times ISO text, and whatever is missing or not finite None."""
    if isinstance(value, dict):
        return {str(key): jsonable(item) for key, item in value.items()}
    if hasattr(value, "columns"):
        value = value.to_dict("records")
    if hasattr(value, "isoformat"):
        return value.isoformat() if value == value else None  # NaT differs from itself.
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
