"""Slices to a result, and what is read from a result."""
