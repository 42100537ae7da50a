"""Where a table's names and values are, and which way it runs."""
