"""Files, Yahoo and examples to a table; a table to slices."""
