"""What each signal should have read, given the others, and where it did not."""
