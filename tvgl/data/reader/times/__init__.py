"""Which columns hold the time, and what their values mean."""
