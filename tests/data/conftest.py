from importlib import import_module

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


@pytest.fixture
def in_process(monkeypatch):
    """Saves a second a file, where the parser's own process is not what is tested."""

    def read_here(module, name, *arguments):
        return import_module(module).read(*arguments)

    monkeypatch.setattr("tvgl.data.reader.formats.read_apart", read_here)
