"""Shifts: where the fitted network changes, and in which edges."""
