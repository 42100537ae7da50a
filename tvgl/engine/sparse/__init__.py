"""The fast route for many signals with few edges: ADMM on a working set of pairs."""
