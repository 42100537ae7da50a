"""Memory shared between processes that has no name in any file system, and so cannot leak."""

import mmap
import os
import secrets
import sys
import tempfile


class SharedBuffer:
    """Pickles as a reference. The system frees it when the last process that maps it ends."""

    def __init__(self, size: int, handle: int | str | None = None) -> None:
        self.size = size
        self.descriptors: tuple[int, ...] = ()
        if sys.platform == "win32":
            self.handle = handle or f"tvgl-{secrets.token_hex(16)}"
            self.memory = mmap.mmap(-1, size, tagname=str(self.handle))
        else:
            self.handle = _anonymous_file(size) if handle is None else int(handle)
            self.descriptors = (self.handle,)
            self.memory = mmap.mmap(self.handle, size)

    def __reduce__(self) -> tuple[type, tuple[int, int | str]]:
        return SharedBuffer, (self.size, self.handle)

    def close(self) -> None:
        """No more processes will attach. The mapping lasts as long as the arrays on it."""
        for descriptor in self.descriptors:
            os.close(descriptor)
        self.descriptors = ()


def _anonymous_file(size: int) -> int:
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("tvgl")
    else:
        with tempfile.TemporaryFile() as file:
            descriptor = os.dup(file.fileno())
    os.ftruncate(descriptor, size)
    return descriptor
