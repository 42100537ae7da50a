"""Choosing λ, β and the penalty from the data."""
