"""What the commands share: the progress bar and safe printing."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A `progress` callback that draws on standard error, if that is a terminal."""
    from tqdm import tqdm

    with tqdm(
        total=1.0,
        file=sys.stderr,
        disable=None,
        delay=0.3,
        leave=False,
        miniters=0,
        bar_format="{percentage:3.0f}% |{bar:24}| {elapsed} {desc}",
    ) as bar:

        def report(fraction: float, message: str) -> None:
            bar.set_description_str(printable(message), refresh=False)
            bar.update(min(max(fraction, 0.0), 1.0) - bar.n)

        yield report


def printable(text: object) -> str:
    """The text without control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text))
