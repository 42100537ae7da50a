"""Vehicle logs, through the libraries of the `vehicle` extra."""
