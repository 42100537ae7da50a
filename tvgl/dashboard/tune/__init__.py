"""The Tune page: its panels, and the map of a selection."""
