"""One small object for each thing that can change."""
