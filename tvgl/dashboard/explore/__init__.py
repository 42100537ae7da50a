"""The parts of the main page, and the answers to what its scripts ask."""
