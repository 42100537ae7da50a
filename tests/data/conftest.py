import pytest

import tvgl


@pytest.fixture
def read(tmp_path):
    """`tvgl.read` of a file with the given text or bytes."""

    def read_content(content, **overrides):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tvgl.read(path, **overrides)

    return read_content
