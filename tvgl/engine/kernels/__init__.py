"""Compiled steps that both solvers use."""
