"""The solver against its peers, the last release and itself: `python -m benchmarks.speed`."""
