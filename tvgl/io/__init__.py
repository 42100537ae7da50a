"""Saved analyses and exports."""
