"""Readings as cycles, their own past and residuals."""
