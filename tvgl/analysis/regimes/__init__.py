"""States that come back: which rows are in each, its network, and what sets it apart."""
