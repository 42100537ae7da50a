"""The solver against its peers and against its own targets: `python -m benchmarks.speed`."""
