"""Change points in a model's residuals: scores, one search, and one rule for merging."""
