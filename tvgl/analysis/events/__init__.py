"""What changed and when, and whether it is more than chance."""
