"""Text formats of data loggers, which say exactly what they hold."""
