"""Many files: finding and unpacking them, and making one table of theirs."""
