"""Plotly figures, as plain dictionaries: checking them in Python would cost more than the solve."""
