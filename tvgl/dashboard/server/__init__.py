"""The HTTP server: who may ask, and which page answers."""
